import dataclasses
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
    "lm train": "train_lm",
    "report": "draw_report",
    "retrieve": "retrieve_candidates",
    "score": "score_pairs",
    "tables": "build_tables",
}
GROUP = typer.main.get_command(app)
COMMANDS = GROUP.commands | {"lm train": GROUP.commands["lm"].commands["train"]}
NAMES = sorted(COMMANDS.keys() - {"eval", "lm"})


def arguments_of(name):
    return inspect.signature(getattr(smtmine, FUNCTIONS.get(name, name))).parameters


@pytest.mark.parametrize("name", NAMES)
def test_a_command_and_its_function_have_the_same_defaults(name):
    for option in COMMANDS[name].params:
        argument = arguments_of(name).get(option.name)
        if argument and argument.default is not argument.empty and not option.required:
            assert str(option.default) == str(argument.default), option.name


@pytest.mark.parametrize("name", sorted(set(NAMES) - {"report", "symmetrize"}))
def test_every_setting_is_a_keyword_of_the_function(name):
    command = inspect.unwrap(COMMANDS[name].callback)
    record = next(base for base in command.__mro__ if ".settings." in base.__module__)
    settings = {field.name for field in dataclasses.fields(record)}
    assert settings - {"input_options"} <= arguments_of(name).keys()
    assert arguments_of(name).keys() - {"flags"} <= {f.name for f in dataclasses.fields(command)}
