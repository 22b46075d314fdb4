"""Reports facts about the frames in a running Python: our own worker, a Jupyter kernel or a paused program.

It knows nothing of conversions. It imports pandas, pyarrow or PySpark only for a frame that needs them, and between
requests it keeps no reference to the user's frames.
"""
