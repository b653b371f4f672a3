"""The benchmark table, in private servers and in an SQLite file."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

TABLE_SQL = Path(__file__).resolve().parent / "lineitem.sql"
CREATE = re.search(r"CREATE TABLE.*?;", TABLE_SQL.read_text(), re.DOTALL).group()
SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def call(*command, **options):
    return subprocess.run([str(part) for part in command], check=True, **options)


def wait_for(server, probe):
    while subprocess.run(probe, **SILENT).returncode != 0:
        if server.poll() is not None:
            raise SystemExit(f"{server.args[0]} did not start")
        time.sleep(0.1)


class Postgres:
    """A private cluster, on a socket in its own folder."""

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="sqlxml-bench-"))
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
        self.user = {"user": "postgres", "cwd": self.folder} if os.geteuid() == 0 else {}
        if self.user:
            shutil.chown(self.folder, "postgres")
        data = self.folder / "data"
        call(self.programs / "initdb", "-D", data, "-U", "bench", "-A", "trust", "-E", "UTF8", "--no-locale",
             "--no-sync", stdout=subprocess.DEVNULL, **self.user)
        self.server = subprocess.Popen([self.programs / "postgres", "-D", data, "-k", self.folder, "-h", ""],
                                       stderr=subprocess.DEVNULL, **self.user)
        self.url = f"postgresql://bench@/postgres?host={self.folder}"
        wait_for(self.server, [self.programs / "pg_isready", "-d", self.url])
        return self

    def __exit__(self, *_):
        self.server.terminate()
        self.server.wait()
        shutil.rmtree(self.folder)

    def psql(self, *arguments):
        return ["psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", self.url, *map(str, arguments)]


class MariaDb:
    """A private server, on a socket in its own folder, with the table loaded from `csv`."""

    def __init__(self, folder, csv):
        self.socket = folder / "mariadb.socket"
        self.settings = ["--no-defaults", f"--datadir={folder}/mariadb", f"--tmpdir={folder}",
                         *(["--user=root"] * (os.geteuid() == 0))]
        self.csv = csv
        self.odbc = f"odbc:Driver=MariaDB Unicode;SOCKET={self.socket};USER=root;DATABASE=bench"

    def __enter__(self):
        call("mariadb-install-db", *self.settings, "--auth-root-authentication-method=normal", **SILENT)
        self.server = subprocess.Popen(["/usr/sbin/mariadbd", *self.settings, "--skip-networking",
                                        f"--socket={self.socket}", "--innodb-buffer-pool-size=2G"], **SILENT)
        try:
            wait_for(self.server, self.client("mariadb", "-e", "CREATE DATABASE bench CHARACTER SET utf8mb4"))
            call(*self.client("mariadb", "--local-infile", "bench", "-e", f"""{CREATE.replace("TIMESTAMP", "DATETIME")}
                LOAD DATA LOCAL INFILE '{self.csv}' INTO TABLE lineitem FIELDS TERMINATED BY ',' ENCLOSED BY '"';
                UPDATE lineitem SET l_note = NULL WHERE l_note = '';"""))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.server.kill()
        self.server.wait()

    def url(self, database):
        return f"mysql://root@localhost/{database}?socket={self.socket}&no-defaults"

    def client(self, program, *arguments):
        return [program, "--no-defaults", f"--socket={self.socket}", "--user=root", *arguments]


def build_keyed_sqlite(folder, sqlite):
    """The table with a primary key, and a foreign key to a table of its orders. Those come later in an export, so a
    validator must keep every reference."""
    database = folder / "keyed.sqlite"
    keys = "PRIMARY KEY (l_orderkey, l_linenumber), FOREIGN KEY (l_orderkey) REFERENCES orders"
    call("sqlite3", "-bail", database, "PRAGMA journal_mode = OFF", f"ATTACH '{sqlite}' AS plain",
         "CREATE TABLE orders (o_orderkey BIGINT NOT NULL PRIMARY KEY)", f"{CREATE[:CREATE.rindex(')')]}, {keys})",
         "INSERT INTO main.lineitem SELECT * FROM plain.lineitem",
         "INSERT INTO orders SELECT DISTINCT l_orderkey FROM plain.lineitem", stdout=subprocess.DEVNULL)
    return database


def build_sqlite(folder, csv):
    database = folder / "lineitem.sqlite"
    call("sqlite3", "-bail", database, "PRAGMA journal_mode = OFF", CREATE, f".import --csv '{csv}' lineitem",
         "UPDATE lineitem SET l_note = NULL WHERE l_note = ''", "VACUUM", stdout=subprocess.DEVNULL)
    return database
