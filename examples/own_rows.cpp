#include <sqlxml/base/file.hpp>
#include <sqlxml/engine/export.hpp>
#include <sqlxml/sources/memory_source.hpp>

int main() {
  using sqlxml::SqlType;
  sqlxml::MemorySource source("clinic");
  auto& pets = source.add_table("public", "pets",
                                {{"name", SqlType::parse("VARCHAR(20)")},
                                 {"born", SqlType::parse("DATE")},
                                 {"weight", SqlType::parse("DECIMAL(5,2)")}});
  pets.add_row({"Rex", sqlxml::Date{2021, 6, 7}, 12.5});
  pets.add_row({"Tom", "2019-01-31", sqlxml::Null{}});

  sqlxml::OutputFile out("-");
  sqlxml::Export(source).write_document(out);
  out.commit();
}
