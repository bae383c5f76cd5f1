"""BRDFs from elsewhere (files, tables, published fits), and the means to check and to fit them."""
