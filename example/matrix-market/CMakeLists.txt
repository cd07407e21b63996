hischur_add_script_test(matrix_market_example
  -m unittest discover -v -s ${CMAKE_CURRENT_SOURCE_DIR} -p scipy_test.py MODULES scipy)
