"""What a paste says, in its own names for the variables.

`_scope` refuses other kinds of model. `_commands` and `_notes` take out what is said in lines of
their own, and `_reader` then goes down the page, handing each table to the module for its kind.
All of them write into the drafts of `_drafts`.
"""
