"""What a paste says, in its own names for the variables.

Commands, `_notes` and `_statements` are taken out first. `_reader` then goes down the page, handing
each table to the module for its kind, or to the `_program` whose layout it is. All of them write
into the `_drafts`.
"""
