"""Files as people save them, turned into tables. Each kind of fault is mended here, once."""
