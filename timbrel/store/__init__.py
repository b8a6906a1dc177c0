"""The SQLite tables, and the FAISS index that is derived from them."""
