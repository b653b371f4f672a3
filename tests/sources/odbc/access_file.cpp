// The pages of an Access file. The offsets are those at which MDB Tools reads a file of Jet 4.

#include "tests/sources/odbc/access_file.hpp"

#include <array>
#include <cstddef>
#include <numeric>
#include <string_view>
#include <utility>

#include "base/internal/unicode.hpp"

namespace sqlxml::test {
namespace {

constexpr std::size_t jet_page_size = 4096;

// Each table has a page that defines it, and its rows on the next. Long values follow.
constexpr std::size_t jet_maps_page = 1;
constexpr std::size_t jet_catalog_page = 2;
constexpr std::size_t jet_table_page = 4;

std::string jet_short(std::size_t number) { return access_number(static_cast<std::uint16_t>(number)); }
std::string jet_long(std::size_t number) { return access_number(static_cast<std::uint32_t>(number)); }
std::string jet_row_pointer(std::size_t page, std::size_t row) { return jet_long(page << 8U | row); }

std::string jet_text(std::string_view utf8) {
  std::string units(2 * count_utf16_units(utf8), '\0');
  write_utf16(units.data(), utf8);
  return units;
}

void put_at(std::string& bytes, std::size_t offset, std::string_view part) {
  bytes.replace(offset, part.size(), part);
}

/// The header is zeros, which mean no password, under RC4 with a fixed key.
std::string jet_header() {
  constexpr std::array<std::uint8_t, 4> key{0xC7, 0xDA, 0x39, 0x6B};
  std::array<std::uint8_t, 256> state{};
  std::iota(state.begin(), state.end(), 0);
  for (std::size_t i = 0, j = 0; i < state.size(); ++i) {
    j = (j + state[i] + key[i % key.size()]) % state.size();
    std::swap(state[i], state[j]);
  }
  std::string page(jet_page_size, '\0');
  page[0x14] = 1;  // The version.
  for (std::size_t i = 1, j = 0; i <= 128; ++i) {
    j = (j + state[i]) % state.size();
    std::swap(state[i], state[j]);
    page[0x17 + i] = static_cast<char>(state[(std::size_t{state[i]} + state[j]) % state.size()]);
  }
  return page;
}

std::string jet_data_page(std::size_t owner, const std::vector<std::string>& rows) {
  std::string page(jet_page_size, '\0');
  page[0] = 1;
  put_at(page, 4, jet_long(owner));
  put_at(page, 12, jet_short(rows.size()));
  std::size_t start = jet_page_size;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    start -= rows[i].size();
    put_at(page, start, rows[i]);
    put_at(page, 14 + 2 * i, jet_short(start));
  }
  return page;
}

/// A bitmap of the one page that has a table's rows.
std::string jet_usage_map(std::size_t table_page) {
  return std::string(5, '\0') + jet_short(2U << table_page);
}

/// Every column is stored as one of varying length.
std::string jet_definition(const std::vector<AccessColumn>& columns, std::size_t row_count,
                           std::size_t map_row) {
  std::string page(63, '\0');
  page[0] = 2;
  put_at(page, 16, jet_long(row_count));
  put_at(page, 43, jet_short(columns.size()) + jet_short(columns.size()));
  put_at(page, 55, jet_row_pointer(jet_maps_page, map_row) + jet_row_pointer(jet_maps_page, map_row));
  for (std::size_t i = 0; i < columns.size(); ++i) {
    std::string entry(25, '\0');
    entry[0] = static_cast<char>(columns[i].type);
    put_at(entry, 5, jet_short(i) + jet_short(i) + jet_short(i));
    entry[12] = static_cast<char>(columns[i].scale);
    put_at(entry, 23, jet_short(510));
    page += entry;
  }
  for (const AccessColumn& column : columns)
    page += jet_short(jet_text(column.name).size()) + jet_text(column.name);
  page.resize(jet_page_size);
  return page;
}

/// Adds a chain of pages for a long value, and returns what its row holds.
std::string add_jet_long_value(std::vector<std::string>& pages, std::string_view bytes) {
  constexpr std::size_t piece_size = 4000;
  std::string reference = jet_long(bytes.size()) + jet_row_pointer(pages.size(), 0) + jet_long(0);
  for (std::size_t start = 0; start < bytes.size(); start += piece_size) {
    const std::size_t next_page = start + piece_size < bytes.size() ? pages.size() + 1 : 0;
    pages.push_back(
        jet_data_page(0, {jet_row_pointer(next_page, 0).append(bytes.substr(start, piece_size))}));
  }
  return reference;
}

std::string jet_row(std::vector<std::string>& pages, const std::vector<AccessColumn>& columns,
                    const AccessRow& values) {
  std::string row = jet_short(values.size());
  std::string offsets;
  std::uint32_t present = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    offsets.insert(0, jet_short(row.size()));
    const std::optional<std::string>& value = values[i];
    if (!value) continue;
    present |= 1U << i;
    const AccessType type = columns[i].type;
    const std::string bytes =
        type == AccessType::text || type == AccessType::memo ? jet_text(*value) : *value;
    row += type == AccessType::memo || type == AccessType::ole ? add_jet_long_value(pages, bytes) : bytes;
  }
  return row + jet_short(row.size()) + offsets + jet_short(values.size()) +
         access_number(present).substr(0, (values.size() + 7) / 8);
}

void put_jet_table(std::vector<std::string>& pages, std::size_t page,
                   const std::vector<AccessColumn>& columns, const std::vector<AccessRow>& rows) {
  std::vector<std::string> stored;
  stored.reserve(rows.size());
  for (const AccessRow& row : rows) stored.push_back(jet_row(pages, columns, row));
  pages[page] = jet_definition(columns, rows.size(), page == jet_catalog_page ? 0 : 1);
  pages[page + 1] = jet_data_page(page, stored);
}

}  // namespace

std::string access_file(const std::string& table, const std::vector<AccessColumn>& columns,
                        const std::vector<AccessRow>& rows) {
  constexpr std::size_t table_object = 1;
  constexpr std::size_t odbc_link_object = 4;
  constexpr std::size_t query_object = 5;
  constexpr std::size_t file_link_object = 6;
  constexpr std::size_t system_flag = 2;
  std::vector<std::string> pages(jet_table_page + 2);
  pages[0] = jet_header();
  pages[jet_maps_page] = jet_data_page(0, {jet_usage_map(jet_catalog_page), jet_usage_map(jet_table_page)});
  put_jet_table(pages, jet_catalog_page,
                {{"Id", AccessType::long_integer},
                 {"Name", AccessType::text},
                 {"Type", AccessType::integer},
                 {"Flags", AccessType::long_integer},
                 {"LvProp", AccessType::ole}},
                {{jet_long(jet_catalog_page), "MSysObjects", jet_short(table_object), jet_long(system_flag),
                  std::nullopt},
                 {jet_long(0), "Entrepôt", jet_short(file_link_object), jet_long(0), std::nullopt},
                 {jet_long(0), "Server", jet_short(odbc_link_object), jet_long(0), std::nullopt},
                 {jet_long(jet_table_page), table, jet_short(table_object), jet_long(0), std::nullopt},
                 {jet_long(0), "Report", jet_short(query_object), jet_long(0), std::nullopt}});
  put_jet_table(pages, jet_table_page, columns, rows);
  return std::accumulate(pages.begin(), pages.end(), std::string());
}

}  // namespace sqlxml::test
