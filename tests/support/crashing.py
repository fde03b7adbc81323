"""A sweep of shell commands, some of which kill the process that runs their trial."""

from pathlib import Path

# A command's parent is the supervisor, whose parent runs the trial. `rank` goes on up to `figlearn run`.
SCRIPT = """
victim=$(ps -o ppid= -p $PPID)
while [ "$1" = rank ] && ! ps -o args= -p $victim | grep -q ' run '; do victim=$(ps -o ppid= -p $victim); done
[ "$1" = nothing ] || { echo >>deaths && kill -KILL $victim; }
sleep 0.2
printf '0,1,0\\n1,0,1\\n0,1,0\\n' >"$2"
"""


def write_crashing_sweep(folder: Path, victim: str, crashing: int, sound: int) -> None:
    """`victim` is "trial" or "rank". The file `deaths` gains a line at each."""
    (folder / "fit.sh").write_text(SCRIPT)
    tables = "".join(
        f'[[method]]\nname = "command"\ncommand = ["sh", "fit.sh", "{{kills}}", "{{weights}}"]\n'
        f'kills = "{kills}"\nnumber = {list(range(count))}\n'
        for kills, count in [(victim, crashing), ("nothing", sound)]
    )
    (folder / "spec.toml").write_text(f'repeats = 1\n[[graph]]\nmodel = "dag"\nnodes = 3\np = 1\n{tables}')
