from .checker import check as check
from .io.records import draw as draw
from .io.records import summarise as summarise
from .io.records import to_measures as to_measures
from .io.records import to_record as to_record
from .io.records import to_tables as to_tables
from .problem import Problem as Problem
from .solver import solve as solve
