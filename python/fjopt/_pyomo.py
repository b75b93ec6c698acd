"""The solver "fjopt" of Pyomo: its driver for AMPL solvers, with this package as the program."""

import sys
from typing import Any

from pyomo.opt.base.solvers import SolverFactory
from pyomo.solvers.plugins.solvers.ASL import ASL

from ._native import VERSION

# It finds this package where the calling process has found it.
_PROGRAM = "import sys; sys.path[:] = {path!r}; from fjopt.__main__ import main; sys.exit(main())"


class Fjopt(ASL):  # type: ignore[misc]
    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": "fjopt", **keywords})
        self.options.solver = "fjopt"

    def _default_executable(self) -> str:
        return sys.executable

    def _get_version(self) -> Any:
        if self.executable() != sys.executable:
            return super()._get_version()
        return (*(int(part) for part in VERSION.split(".")), 0)

    def create_command_line(self, executable: str, problem_files: list[str]) -> Any:
        command = super().create_command_line(executable, problem_files)
        if executable == sys.executable:
            after = command.cmd.index(executable) + 1
            command.cmd[after:after] = ["-c", _PROGRAM.format(path=[str(folder) for folder in sys.path])]
        return command


SolverFactory.register("fjopt", doc="The rigorous global optimizer fjopt")(Fjopt)
