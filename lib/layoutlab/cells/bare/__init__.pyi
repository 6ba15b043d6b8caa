from .checker import check as check
from .output import draw as draw
from .output import summarise as summarise
from .output import to_measures as to_measures
from .output import to_record as to_record
from .output import to_tables as to_tables
from .problem import Problem as Problem
from .solver import solve as solve
