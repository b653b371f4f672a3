sqlxml_add_component(engine
  SOURCES
    src/appended_tables.cpp
    src/background_loader.cpp
    src/captures/base64_source.cpp
    src/captures/foreign_input.cpp
    src/captures/formats.cpp
    src/captures/framing.cpp
    src/captures/hex_dump_source.cpp
    src/captures/hex_list_source.cpp
    src/captures/http_framing.cpp
    src/captures/layers.cpp
    src/captures/messages.cpp
    src/captures/mysql_dump_source.cpp
    src/captures/nmf_framing.cpp
    src/captures/sample.cpp
    src/captures/stream_reader.cpp
    src/captures/text_decoder.cpp
    src/clr_values.cpp
    src/document_input.cpp
    src/documents.cpp
    src/export.cpp
    src/export_plan.cpp
    src/file_export.cpp
    src/file_jobs.cpp
    src/held_warnings.cpp
    src/import.cpp
    src/import_job.cpp
    src/inferred_shape.cpp
    src/inspect.cpp
    src/kept_documents.cpp
    src/key_check.cpp
    src/key_hash.cpp
    src/key_risks.cpp
    src/keyed_rows.cpp
    src/level.cpp
    src/load_plan.cpp
    src/nested_rows.cpp
    src/open_source.cpp
    src/ordered_parts.cpp
    src/parallel_export.cpp
    src/part_copier.cpp
    src/read_rows.cpp
    src/row_loader.cpp
    src/selection.cpp
    src/sorted_hashes.cpp
    src/surveyed_documents.cpp
    src/surveyed_import.cpp
    src/table_export.cpp
    src/table_reader.cpp
    src/template_target.cpp
  PUBLIC sqlxml::binxml sqlxml::clr sqlxml::nbfx sqlxml::schema sqlxml::script sqlxml::sqlite
  PRIVATE sqlxml::compression sqlxml::dialects sqlxml::document Threads::Threads)

foreach(source IN ITEMS postgresql mysql odbc)
  string(TOUPPER SQLXML_WITH_${source} option)
  if(${option})
    sqlxml_link(sqlxml_engine PUBLIC sqlxml::${source})
    target_compile_definitions(sqlxml_engine PRIVATE ${option})
  endif()
endforeach()

if(SQLXML_WITH_TDS)
  sqlxml_link(sqlxml_engine PUBLIC sqlxml::tds_source)
  target_compile_definitions(sqlxml_engine PRIVATE SQLXML_WITH_TDS)
endif()
