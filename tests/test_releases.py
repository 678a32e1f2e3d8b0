"""What a release exported must go on working. `released/` has the surface of each release.

To add one, run this file on that release: `python tests/test_releases.py > tests/released/N.json`.
"""

import dataclasses
import inspect
import json
import typing
from pathlib import Path

import pytest
import typer

import smtmine
from smtmine.cli.main import app

RELEASES = sorted(Path(__file__).with_name("released").glob("*.json"))


def arguments_of(function):
    """Name, whether it can be given by position, and whether it must be given."""
    return [
        [p.name, p.kind != p.KEYWORD_ONLY, p.default is p.empty]
        for p in inspect.signature(function).parameters.values()
    ]


def results_of(kind):
    """The fields of each record that a value of this type can hold."""
    found = {}
    if dataclasses.is_dataclass(kind) or hasattr(kind, "_fields"):
        hints = typing.get_type_hints(kind)
        properties = [name for name, value in vars(kind).items() if isinstance(value, property)]
        found[kind.__name__] = {"fields": list(hints), "properties": properties}
        parts = hints.values()
    else:
        parts = typing.get_args(kind)
    for part in parts:
        found |= results_of(part)
    return found


def choices_of(command, option):
    def literals(kind):
        if typing.get_origin(kind) is typing.Literal:
            return list(typing.get_args(kind))
        return [value for part in typing.get_args(kind) for value in literals(part)]

    return literals(typing.get_type_hints(inspect.unwrap(command.callback)).get(option.name))


def commands_of(command, name="smtmine"):
    """Each spelling of each option, with its choices and whether it must be given."""
    options = {
        spelling: [choices_of(command, option), option.required and spelling == option.opts[0]]
        for option in command.params
        for spelling in (*option.opts, *option.secondary_opts)
        if spelling.startswith("-")
    }
    required = [option.required for option in command.params if option.opts[0][0] != "-"]
    found = {name: {"options": options, "arguments": required}}
    for word, subcommand in getattr(command, "commands", {}).items():
        found |= commands_of(subcommand, f"{name} {word}")
    return found


def surface():
    exported = {name: getattr(smtmine, name) for name in smtmine.__all__}
    functions = {name: f for name, f in exported.items() if inspect.isfunction(f)}
    results = {}
    for function in functions.values():
        results |= results_of(typing.get_type_hints(function)["return"])
    functions["Scorer.score"] = smtmine.Scorer.score
    results |= results_of(typing.get_type_hints(smtmine.Scorer.score)["return"])
    classes = ("InputError", "InputOptions", "ModelAOptions", "Scorer")
    functions |= {name: exported[name] for name in classes}
    return {
        "names": sorted(exported),
        "arguments": {name: arguments_of(f) for name, f in functions.items()},
        "results": results,
        "commands": commands_of(typer.main.get_command(app)),
    }


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def test_released_names_and_arguments_stay(released):
    now = surface()
    assert set(released["names"]) <= set(now["names"])
    for name, then in released["arguments"].items():
        arguments = now["arguments"][name]
        positional = [word for word, by_position, _ in then if by_position]
        assert [w for w, by_position, _ in arguments if by_position][
            : len(positional)
        ] == positional
        assert {word for word, *_ in then} <= {word for word, *_ in arguments}, name
        assert {w for w, _, must in arguments if must} <= {w for w, _, must in then if must}, name


def test_released_results_keep_their_fields(released):
    now = surface()["results"]
    for name, then in released["results"].items():
        assert now[name]["fields"][: len(then["fields"])] == then["fields"], name
        assert set(then["properties"]) <= {*now[name]["properties"], *now[name]["fields"]}, name


def test_released_commands_keep_their_options(released):
    now = surface()["commands"]
    for name, then in released["commands"].items():
        options, arguments = now[name]["options"], now[name]["arguments"]
        for spelling, (choices, _) in then["options"].items():
            assert set(choices) <= set(options[spelling][0]), (name, spelling)
        for spelling, (_, required) in options.items():
            assert not required or then["options"][spelling][1], (name, spelling)
        assert sum(arguments) <= sum(then["arguments"]) <= len(then["arguments"]) <= len(arguments)


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
