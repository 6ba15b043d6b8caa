"""Only what earlier releases need. No notebook or command of today uses it, except as noted.

sweep_keys.py        Finds the runs that they stored. `sweep` calls it if a store has such files.
plant_frames.py      `notebook.read_plant`, the first reader of a whole plant.
examples.py          `workshop.example` and `dynamic.example_or_stand_in`.
fuzzy_plots.py       Four pictures of `fuzzy`.
fuzzy_advantage.py   `fuzzy.advantage`.
rank_plots.py        `rank.plot_preference_functions`.
rank_candidates.py   `rank.candidate_layouts`, which the kind `blocks` has replaced.
cells_trade_off.py   `cells.trade_off`.
"""
