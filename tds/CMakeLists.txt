sqlxml_add_component(tds
  SOURCES
    src/bulk.cpp
    src/bulk_row_builder.cpp
    src/channel.cpp
    src/character_set.cpp
    src/client.cpp
    src/conversation.cpp
    src/data_types.cpp
    src/descriptions.cpp
    src/encryption.cpp
    src/fields.cpp
    src/inspect.cpp
    src/login.cpp
    src/packets.cpp
    src/prelogin.cpp
    src/reply.cpp
    src/requests.cpp
    src/server.cpp
    src/server_connection.cpp
    src/socket.cpp
    src/tls.cpp
    src/token_reader.cpp
    src/token_writer.cpp
    src/type_fields.cpp
    src/values.cpp
  PUBLIC sqlxml::mapping
  PRIVATE OpenSSL::SSL Threads::Threads)
