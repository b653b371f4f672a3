import java.io.PrintStream;
import java.sql.*;
import java.util.StringJoiner;

/** Prints what jTDS reads from the server of values.sql. Arguments: a JDBC URL, a user and a password. */
public class JtdsClient {
  static final PrintStream out = new PrintStream(System.out, true, java.nio.charset.StandardCharsets.UTF_8);

  static void print(ResultSet rows) throws SQLException {
    while (rows.next()) {
      StringJoiner line = new StringJoiner("|");
      for (int i = 1; i <= rows.getMetaData().getColumnCount(); ++i) line.add(String.valueOf(rows.getString(i)));
      out.println(line);
    }
  }

  static void printFailure(Statement statement, String sql) {
    try {
      print(statement.executeQuery(sql));
    } catch (SQLException error) {
      out.println("failed: " + (error.getSQLState().equals("HY008") ? "cancelled" : error.getMessage()));
    }
  }

  static void cancelEndlessQuery(Statement statement) throws InterruptedException {
    Thread query = new Thread(() -> printFailure(statement,
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"));
    query.start();
    // A cancel that comes before the query does nothing.
    for (query.join(200); query.isAlive(); query.join(200)) {
      try {
        statement.cancel();
      } catch (SQLException error) {
        throw new IllegalStateException(error);
      }
    }
  }

  public static void main(String[] arguments) throws Exception {
    Class.forName("net.sourceforge.jtds.jdbc.Driver");
    try (Connection connection = DriverManager.getConnection(arguments[0], arguments[1], arguments[2]);
         Statement statement = connection.createStatement()) {
      print(statement.executeQuery("SELECT * FROM numbers"));
      print(statement.executeQuery("SELECT day, moment, old, fine FROM dates"));
      print(statement.executeQuery("SELECT short, long FROM texts"));
      printFailure(statement, "SELECT * FROM missing");
      cancelEndlessQuery(statement);

      connection.setAutoCommit(false);
      PreparedStatement prepared = connection.prepareStatement("SELECT price FROM numbers WHERE id >= ?");
      prepared.setInt(1, 2);
      prepared.setMaxRows(1);
      print(prepared.executeQuery());
      connection.commit();

      CallableStatement call = connection.prepareCall("{call sqlxml_xsd(?)}");
      call.setString(1, "numbers");
      for (ResultSet chunks = call.executeQuery(); chunks.next();) out.print(chunks.getString("chunk"));
    }
  }
}
