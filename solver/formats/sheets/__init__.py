"""Instances read from tables: workbooks and CSV files as people save them."""
