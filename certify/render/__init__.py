"""Records as something to read, or to check elsewhere. Nothing here decides a verdict.

    outline    a proof as a tree of steps that point to their facts
    summary    the labels and the search log, read without trusting their shape
    typeset    syntax trees to tokens, with the places where a line may break
    notation   tokens as plain text, LaTeX and MathML
    document   paragraphs, displays and sections, and how to abridge them
    identity   the terms of an identity, grouped by the facts that they multiply
    direct     lemmas read forwards, and not by contradiction
    claim      a statement and a counterexample as a document
    narrative  a proof as a document
    log        a search in words

`text`, `latex` and `html` lay that document out. `coq` translates the outline.
"""
