sqlxml_add_component(clr
  SOURCES
    src/edge_pairs.cpp
    src/hierarchy_id.cpp
    src/hierarchy_labels.cpp
    src/overlap.cpp
    src/round_trip_form.cpp
    src/shape_tree.cpp
    src/spatial.cpp
    src/spatial_flags.cpp
    src/spatial_reader.cpp
    src/spatial_writer.cpp
    src/text_cursor.cpp
    src/touches.cpp
    src/tracing.cpp
    src/udt_layout.cpp
    src/udt_primitives.cpp
    src/udt_text.cpp
    src/value_decoder.cpp
    src/wkb.cpp
    src/wkt_reader.cpp
    src/wkt_writer.cpp
  PUBLIC sqlxml::mapping)

if(SQLXML_WITH_GEOS)
  target_sources(sqlxml_clr PRIVATE src/polygon_validity_geos.cpp)
  sqlxml_link(sqlxml_clr PRIVATE GEOS::geos_c)
else()
  target_sources(sqlxml_clr PRIVATE src/polygon_validity_assumed.cpp)
endif()
