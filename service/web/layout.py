from solver.formats.maps.layout import lay_out as lay_out
