from .api.answer import Answer as Answer
from .api.problems import read as read
from .api.solve import export as export
from .api.solve import solve as solve
from .api.sweeps import sweep as sweep
from .api.templates import example as example
from .api.templates import template as template
from .checking import Checked as Checked
from .checking import check as check
from .core.budget import Budget as Budget
from .core.errors import CheckError as CheckError
from .core.errors import InputError as InputError
from .core.errors import InputWarning as InputWarning

__version__: str
