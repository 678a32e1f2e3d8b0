import inspect

import smtmine


def test_every_export_exists_and_functions_are_typed_and_documented():
    for name in smtmine.__all__:
        exported = getattr(smtmine, name)
        assert not inspect.ismodule(exported)
        if inspect.isfunction(exported):
            assert exported.__doc__
            assert {*inspect.signature(exported).parameters, "return"} == set(
                exported.__annotations__
            )
