# The server behind `sqlxml serve`. Programs get it by linking sqlxml::engine.
sqlxml_add_part(gateway OF engine
  SOURCES
    src/batch.cpp
    src/columns.cpp
    src/database.cpp
    src/gateway.cpp
    src/procedures.cpp
    src/session.cpp
  PRIVATE SQLite::SQLite3)
