"""What a paste says, in its own names for the variables.

`_commands`, `_notes` and `_statements` take out what is said in lines of their own. `_reader` then
goes down the page, handing each table to the module for its kind, or to one of the programs'
`_layouts`. All of them write into the drafts of `_drafts`.
"""
