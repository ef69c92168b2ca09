"""Reading and writing .inp and Exodus, beside meshio."""
from exchange import reading, tetrahedra
from harness import convert, python, require, row


def solver_file_rows(source: str) -> None:
    """source is a mesh of tetrahedra alone, in a format that costs both programs little to read."""
    for name, extension in (".inp", "inp"), ("Exodus", "e"):
        mine, other = "dvb." + extension, "meshio." + extension
        ours = convert(source, mine)
        theirs = python(f"import meshio; meshio.read({source!r}).write({other!r})", runs=2, writes=other)
        require(tetrahedra(mine) == tetrahedra(other), name)
        row(f"ball, writing {name}", ours, "meshio", theirs)
        reading(name, mine)
