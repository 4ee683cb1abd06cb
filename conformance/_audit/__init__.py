"""How many digits, and which decisions, survive a word length?

`_run` repeats a watched computation in several mantissas, and `_studies` puts three fixed questions
to it. `_text` and `_page` lay out the `_results`.
"""
