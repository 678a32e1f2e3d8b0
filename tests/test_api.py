import inspect

import pytest
import typer

import smtmine
from smtmine.cli.main import app


def test_every_export_exists_and_functions_are_typed_and_documented():
    for name in smtmine.__all__:
        exported = getattr(smtmine, name)
        assert not inspect.ismodule(exported)
        if inspect.isfunction(exported):
            assert exported.__doc__
            assert {*inspect.signature(exported).parameters, "return"} == set(
                exported.__annotations__
            )


FUNCTIONS = {
    "align": "align_corpus",
    "compile": "compile_kernels",
    "extract": "extract_pairs",
    "induce": "induce_lexicon",
    "report": "draw_report",
    "retrieve": "retrieve_candidates",
    "score": "score_pairs",
    "tables": "build_tables",
}
COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"eval", "lm"}))
def test_a_command_and_its_function_have_the_same_defaults(name):
    arguments = inspect.signature(getattr(smtmine, FUNCTIONS.get(name, name))).parameters
    for option in COMMANDS[name].params:
        argument = arguments.get(option.name)
        if argument and argument.default is not argument.empty and not option.required:
            assert str(option.default) == str(argument.default), option.name
