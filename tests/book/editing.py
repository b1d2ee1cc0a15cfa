"""Edits a chapter's run cells by their structure, so that their wording is free to change."""

import ast

from janus_book.stored.cells import RUN_CELL


def edited(script, edits):
    """`edits` maps a place to settings, such as "nx=32, seeds=1".

    The place "pde" sets each name wherever the function `pde` gives it a value: as a default, a
    keyword, a key of a dict, or a variable. The place "" is whatever lies outside any function.
    The place "pde: solve_pde" passes the settings to that call within it.
    """
    wanted = {
        (*map(str.strip, place.partition(":")[::2]), setting.arg): setting.value
        for place, settings in edits.items()
        for setting in ast.parse(f"f({settings})").body[0].value.keywords
    }
    done = set()

    def rewrite(cell):
        tree = ast.parse(cell[0])
        for statement in tree.body:
            for (function, call, name), value in wanted.items():
                if function == getattr(statement, "name", ""):
                    hits = [_set(node, call, name, value) for node in list(ast.walk(statement))]
                    done.update([(function, call, name)] * any(hits))
        return f"{cell[0].splitlines()[0]}\n{ast.unparse(tree)}\n"

    text = RUN_CELL.sub(rewrite, script)
    assert done == wanted.keys(), f"the chapter has no {wanted.keys() - done}"
    return text


def _set(node, call, name, value):
    """Whether `node` was such a place."""
    match node:
        case ast.Call(func=ast.Name(id=called) | ast.Attribute(attr=called)) if called == call:
            others = [keyword for keyword in node.keywords if keyword.arg != name]
            node.keywords = [*others, ast.keyword(name, value)]
        case _ if call:
            return False
        case ast.keyword(value=ast.Name(id=given)) if given == name:
            return False  # it only hands the value on
        case ast.keyword(arg=given) | ast.Assign(targets=[ast.Name(id=given)]) if given == name:
            node.value = value
        case ast.Dict() if name in (keys := [getattr(key, "value", None) for key in node.keys]):
            node.values[keys.index(name)] = value
        case ast.arguments() if name in (last := _with_defaults(node)):
            node.defaults[last.index(name)] = value
        case _:
            return False
    return True


def _with_defaults(arguments):
    return [each.arg for each in arguments.args[len(arguments.args) - len(arguments.defaults) :]]
