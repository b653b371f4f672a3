find_package(OpenSSL 3 REQUIRED)

sqlxml_add_component(tds
  SOURCES
    src/bulk.cpp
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
    src/reply.cpp
    src/requests.cpp
    src/server.cpp
    src/server_connection.cpp
    src/socket.cpp
    src/tls.cpp
    src/token_reader.cpp
    src/token_writer.cpp
    src/values.cpp
  PUBLIC sqlxml::mapping
  PRIVATE OpenSSL::SSL Threads::Threads)
# The files are small, and their headers cost more than they do.
set_target_properties(sqlxml_tds PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
