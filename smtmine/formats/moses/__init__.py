"""The files of Moses and KenLM: moses.ini, phrase tables, ARPA models, n-best lists and links."""
