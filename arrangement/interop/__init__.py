"""Reading and writing the objects of other libraries, each imported only when asked for."""
