#include <sqlxml/sqlxml.hpp>

int main() {
  sqlxml::MemorySource source("clinic");
  source.add_table("public", "pets", {{"name", sqlxml::CharacterType{}}, {"born", sqlxml::DateType{}}})
      .add_row({"Rex", sqlxml::Date{2021, 6, 7}});
  sqlxml::OutputFile file("pets.xml");
  sqlxml::Export(source).write_document(file);
  file.commit();
}
