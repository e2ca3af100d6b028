"""Text, sheets and frames to cells, and what those cells mean.

table                        the cells, each row with its place in the file
delimited, workbook, frames  tables from text, from Excel, and from frames or Parquet
headers                      what the names in a header mean
columns, inference           the roles of the columns, and how they are found
weights                      from cells to numbers and signs
formulas                     ids that a spreadsheet would run
"""
