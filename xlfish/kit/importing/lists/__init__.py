"""Importing long lists, which have a row for each haul, fish or landing and are known by their headings.

A method declares its `ListKind`s, and goes through the modules in turn: `recognising` makes a `Part` of each table,
`splitting` picks its rows, `Part.read` makes arrays of it, `measures` settles its units, and `joining` makes one list.
"""
