#include <cstdio>

#include <sqlxml/binxml/binxml.hpp>
#include <sqlxml/xml/text.hpp>

int main() {
  sqlxml::StringSink bytes;
  const auto writer = sqlxml::make_binxml_writer(bytes);
  writer->leaf(sqlxml::Name("answer"), 42);
  writer->finish();
  for (const char byte : bytes.str()) std::printf("%02hhX ", byte);

  sqlxml::StringSource input(bytes.str());
  sqlxml::StringSink text;
  const auto printer = sqlxml::make_text_writer(text);
  sqlxml::make_binxml_reader(input)->read_all(*printer);
  printer->finish();
  std::puts(text.str().c_str());
}
