"""How many digits, and which decisions, survive a word length, and where do the others go?

`_run` repeats a watched computation in several words, and `_scores` each against the exact values
of `_arithmetic`. `_spread` repeats it with random rounding, and `_assumptions` with other
tolerances. For the `_diagnosis`, a `_shadow` carries the exact value beside each computed one, and
`_losses` puts the worst output's losses in their `_places`. `_function` does the same for a `_call`
of a user's function, which computes with our `_numbers`. `_lead`, `_summary`, `_text` and `_page`
lay out the `_measurements`, and the `_results` call on them to show themselves. `_studies` asks
four fixed questions.
"""
