"""The stages behind the long commands, which can be resumed and run on a cluster.

`steps` keeps the work folder and reads the input into it. `model` trains and stores a model. `mine`
runs the rounds of mining and writes their output. `adapt` builds translation systems on what was
mined, `induce` pairs phrases and translates terms, and `export` writes mined pairs in other forms.
"""
