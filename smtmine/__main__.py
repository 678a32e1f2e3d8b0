"""The program: `smtmine`, or `python -m smtmine`."""

from smtmine.cli.process import plain_failures, prepare_process


def main() -> None:
    prepare_process()
    with plain_failures():  # Ctrl-C may come while the commands are still being imported
        from smtmine.cli.display import show_messages
        from smtmine.cli.main import app

        show_messages()
        app(prog_name="smtmine")


if __name__ == "__main__":
    main()
