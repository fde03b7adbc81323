"""One table of 12 sensors, and writers that save it in many forms with other people's libraries."""

import datetime
import gzip
import zipfile

import h5py
import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import xlsxwriter

NAMES = ["Zürich", "São Paulo", "=1+1", "a<b&c"] + [f"s{i}" for i in range(4, 12)]
LATITUDES, LONGITUDES = [10.0, 30.0, 50.0], [0.0, 20.0, 40.0, 350.0]
PLACES = np.array([(x, y) for y in LATITUDES for x in LONGITUDES])


def make_values():
    """Smoothed around a ring, with a few gaps, and in 64ths, which every form holds exactly."""
    random = np.random.default_rng(5)
    noise = random.normal(size=(200, len(NAMES)))
    values = np.round(64 * (20 + 2 * noise + np.roll(noise, 1, axis=1) + np.roll(noise, -1, axis=1))) / 64
    values[[0, 7, 150], [3, 0, 11]] = np.nan
    return values


VALUES = make_values()
ROWS, NODES = VALUES.shape
DATES = [str(np.datetime64("2024-01-01") + day) for day in range(ROWS)]
PACKED = np.where(np.isnan(VALUES), -32000, 64 * (VALUES - 20)).astype("i2")


def text(separator=",", gap="", mark=".", quote="", header=True, labels=None, corner="date", end="\n"):
    rows = [[gap if np.isnan(v) else repr(v).replace(".", mark) for v in row] for row in VALUES.tolist()]
    if labels:
        rows = [[str(label), *row] for label, row in zip(labels, rows)]
    if header:
        rows.insert(0, [corner] * bool(labels) + NAMES)
    return "".join(separator.join(quote + cell + quote for cell in row) + end for row in rows)


def saved(make, encoding="utf-8"):
    return lambda path: path.write_bytes(make().encode(encoding))


def transposed_text():
    rows = [line.split(",") for line in text(labels=DATES).splitlines()]
    return "".join(",".join(column) + "\n" for column in zip(*rows))


def npy(array):
    def write(path):
        with path.open("wb") as file:
            np.save(file, array)
    return write


def hdf5_with_names(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("run/values", data=VALUES.astype("f4"), chunks=(7, 5), compression="gzip")
        file["run/names"] = NAMES


def hdf5_with_a_choice(path):
    with h5py.File(path, "w", userblock_size=1024) as file:
        file["other"] = np.ones((3, 3))
        file["wanted"] = VALUES.T
        file["wanted"].attrs["columns"] = np.array([name.encode() for name in NAMES])


def netcdf_grid(kind):
    def write(path):
        with netCDF4.Dataset(path, "w", format=kind) as file:
            file.set_auto_maskandscale(False)
            for name, size in ("time", None), ("lat", 3), ("lon", 4), ("month", 12), ("ends", 2):
                file.createDimension(name, size)
            file.createVariable("lat", "f4", ["lat"])[:] = LATITUDES
            file.createVariable("lon", "f4", ["lon"])[:] = LONGITUDES
            file.createVariable("time", "f8", ["time"]).bounds = "periods"
            file["time"][:] = np.arange(ROWS)
            file.createVariable("periods", "f8", ["time", "ends"])[:] = np.ones((ROWS, 2))
            file.createVariable("climatology", "f4", ["month", "lat", "lon"])[:] = 0
            packed = file.createVariable("air", "i2", ["time", "lat", "lon"], fill_value=-32000)
            packed[:] = PACKED.reshape(ROWS, 3, 4)
            packed.setncatts({"scale_factor": 1 / 64, "add_offset": 20.0, "valid_range": [-50.0, 90.0]})
    return write


def netcdf_stations(kind):
    def write(path):
        with netCDF4.Dataset(path, "w", format=kind) as file:
            for name, size in ("station", NODES), ("obs", ROWS), ("letters", 16):
                file.createDimension(name, size)
            file.createVariable("obs", "i4", ["obs"]).units = "days since 2024-01-01"
            for name, units, values in zip("ab", ("degrees_east", "degrees_north"), PLACES.T):
                file.createVariable(name, "f8", ["station"])[:] = values
                file[name].units = units
            if kind == "NETCDF4":
                file.createVariable("code", str, ["station"])[:] = np.array(NAMES, dtype=object)
            else:
                letters = np.array([name.encode() for name in NAMES], dtype="S16").view("S1").reshape(-1, 16)
                file.createVariable("code", "S1", ["station", "letters"])[:] = letters
            file["code"].cf_role = "timeseries_id"
            file.createVariable("air", "f4", ["station", "obs"])[:] = np.ma.masked_invalid(VALUES.T)
    return write


def matlab(variables, **options):
    return lambda path: scipy.io.savemat(str(path), variables, appendmat=False, **options)


def matlab_73(path):
    """As MATLAB's `save -v7.3` lays it out: HDF5 behind a header, with the axes reversed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        def save(name, kind, values):
            file[name] = values.T
            file[name].attrs["MATLAB_class"] = np.bytes_(kind)
            return file[name].ref

        save("X", "double", VALUES)
        save("remark", "char", np.full((NODES + 1, 3), ord("x"), "u2"))
        letters = [np.array([[ord(letter) for letter in name]], "u2") for name in NAMES]
        cells = [save(f"#refs#/{i}", "char", name) for i, name in enumerate(letters)]
        save("names", "cell", np.array([cells], h5py.ref_dtype))
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def workbook(path):
    """A title, a cover sheet, real dates, shared strings, and formulas with their values."""
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        book.add_worksheet("About").write_row(0, 0, ["Version", 2])
        sheet, day = book.add_worksheet("Data"), book.add_format({"num_format": "d mmm yyyy"})
        sheet.write(0, 1, "Readings, 2024")
        sheet.write_row(2, 1, ["day", *NAMES])
        for t, row in enumerate(VALUES.tolist()):
            sheet.write_datetime(3 + t, 1, datetime.date.fromisoformat(DATES[t]), day)
            sheet.write_row(3 + t, 2, [None if np.isnan(value) else value for value in row])
            sheet.write_formula(3 + t, 4, f"={row[2]}", None, row[2])
        sheet.write(ROWS + 4, 1, "Source: the logger")


def workbook_with_a_choice(path):
    book = openpyxl.Workbook()
    for row in np.eye(4).tolist():
        book.active.append(row)
    sheet = book.create_sheet("second")
    sheet.append(NAMES)
    sheet["C1"].data_type = "s"
    for row in VALUES.tolist():
        sheet.append([None if np.isnan(value) else value for value in row])
    book.save(path)


def npz(path):
    with path.open("wb") as file:
        np.savez_compressed(file, x=VALUES, names=NAMES, weights=np.ones(ROWS))


def frame(layout, index):
    def write(path):
        table = pd.DataFrame(VALUES, columns=NAMES).astype({"s5": "f4", "s9": "f4"})
        table.insert(0, "day", pd.to_datetime(DATES) if index else DATES)
        (table.set_index("day") if index else table).to_hdf(path, key="run/x", format=layout)
    return write


def zipped(write):
    def write_and_pack(path):
        write(path)
        content = path.read_bytes()
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in ("data/x", content), ("README.txt", b"Ours"), ("__MACOSX/data/._x", b"\0"):
                archive.writestr(name, data)
    return write_and_pack


def gzipped(write):
    def write_and_pack(path):
        write(path)
        path.write_bytes(gzip.compress(path.read_bytes()))
    return write_and_pack


# name: (writer, whether it keeps the names, options)
FORMS = {
    "csv": (saved(text), True, []),
    "no header": (saved(lambda: text(header=False, gap="NaN")), False, []),
    "excel": (saved(lambda: text(quote='"', labels=DATES, end="\r\n"), "utf-8-sig"), True, []),
    "german excel": (saved(lambda: "Titel;;\n\n" + text(";", mark=",", labels=DATES), "cp1252"), True, []),
    "unicode text": (saved(lambda: text("\t", gap="#N/A", end="\r\n"), "utf-16"), True, []),
    "pandas": (saved(lambda: text(labels=range(ROWS), corner="", end="\r")), True, []),
    "r": (saved(lambda: "# notes\n" + text(" ", gap="NA", quote='"', end="\n\n")), True, []),
    "marked gaps": (saved(lambda: text(gap="-999")), True, ["--missing=-999"]),
    "transposed text": (saved(transposed_text), True, ["--transpose"]),
    "gzipped csv": (gzipped(saved(text)), True, []),
    "npy": (npy(VALUES), False, []),
    "npy half precision": (npy(VALUES.astype("f2")), False, []),
    "npy fortran grid": (npy(np.asfortranarray(VALUES.reshape(ROWS, 3, 4).astype(">f4"))), False, []),
    "npy transposed": (npy(VALUES.T.copy()), False, ["--transpose"]),
    "hdf5": (hdf5_with_names, True, []),
    "hdf5 with a choice": (hdf5_with_a_choice, True, ["--variable", "/wanted", "--transpose"]),
    "netcdf classic grid": (netcdf_grid("NETCDF3_CLASSIC"), False, []),
    "netcdf 64-bit data grid": (netcdf_grid("NETCDF3_64BIT_DATA"), False, []),
    "gzipped netcdf 4 grid": (gzipped(netcdf_grid("NETCDF4")), False, []),
    "netcdf classic stations": (netcdf_stations("NETCDF3_64BIT_OFFSET"), True, []),
    "netcdf 4 stations": (netcdf_stations("NETCDF4"), True, []),
    "matlab 5": (matlab({"X": VALUES, "t": np.arange(ROWS), "names": np.array(NAMES, object)}), True, []),
    "matlab 7": (matlab({"X": VALUES.astype("f4"), "names": NAMES}, do_compression=True), True, []),
    "matlab 7.3": (matlab_73, True, []),
    "npz": (npz, True, []),
    "workbook": (workbook, True, []),
    "workbook with a choice": (workbook_with_a_choice, True, ["--variable", "second"]),
    "zipped csv": (zipped(saved(text)), True, []),
    "zipped workbook": (zipped(workbook), True, []),
    "frame": (frame("fixed", True), True, []),
    "frame with texts": (frame("fixed", False), True, []),
    "frame as a table": (frame("table", True), True, []),
    "frame as a table with texts": (frame("table", False), True, []),
}
