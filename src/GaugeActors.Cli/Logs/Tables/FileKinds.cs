using System.IO.Compression;
using System.Text;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>The kinds of file that are read.</summary>
internal enum FileKind
{
    Text,
    Workbook,
    Parquet,
}

/// <summary>Tells what a file is by its content, and names a binary format that is not read by its content or else its extension.</summary>
internal static class FileKinds
{
    private const int Sampled = 16_384;

    // A tenth of random bytes are control characters. A text has a stray one at most.
    private const double MostControls = 0.02;

    private const string Zip = "PK\u0003\u0004", CompoundFile = "\u00D0\u00CF\u0011\u00E0", Parquet = "PAR1";
    private const string AsTable = "Save its time, current and voltage as CSV or Parquet", Unpack = "Unpack it, and give the log inside";

    // A signature is in Latin-1, a character for each byte.
    private static readonly BinaryFormat[] Unread =
    [
        new("a Neware data file", "Export its records from BTSDA as CSV or xlsx", ".nda .ndax .ndc", "NEWARE"),
        new("a BioLogic data file", "Export it from EC-Lab or BT-Lab as text (.mpt or .txt)", ".mpr", "BIO-LOGIC MODULAR FILE"),
        new("an Arbin result file or another Access database", "Export it from MITS Pro as CSV or xlsx", ".res .mdb .accdb", "Standard Jet DB|Standard ACE DB", Offset: 4),
        new("a LANHE data file", "Export its records from the LAND software as text or xlsx", ".cex .ccs"),
        new("a MATLAB file", "Save its time, current and voltage as CSV, with writetable", ".mat", "MATLAB "),
        new("an HDF5 file", AsTable, ".h5 .hdf5 .hdf .nc", "\u0089HDF"),
        new("a NumPy file", AsTable, ".npy .npz", "\u0093NUMPY"),
        new("a Python pickle", AsTable, ".pkl .pickle", "\u0080\u0002|\u0080\u0003|\u0080\u0004\u0095|\u0080\u0005\u0095"),
        new("an Arrow (Feather) file", AsTable, ".feather .arrow .ipc", "ARROW1|FEA1"),
        new("an R data file", AsTable, ".rds .rdata .rda"),
        new("a LabVIEW TDMS file", "Export it from LabVIEW or DIAdem as CSV or xlsx", ".tdms", "TDSm"),
        new("an ASAM MDF file", AsTable, ".mf4 .mdf", "MDF     "),
        new("a Vector CAN log", "Decode its signals, and save time, current and voltage as CSV", ".blf", "LOGG"),
        new("an SQLite database", AsTable, ".sqlite .sqlite3 .db", "SQLite format 3"),
        new("an OpenDocument or Numbers spreadsheet", "Save it as xlsx or CSV", ".ods .numbers"),
        new("a document", "Export the log itself as CSV", ".doc .docx .odt .ppt .pptx"),
        new("a PDF document", "Export the log itself as CSV", ".pdf", "%PDF-"),
        new("a picture", "Export the log itself as CSV", ".png .jpg .jpeg .gif .bmp", "\u0089PNG|\u00FF\u00D8\u00FF|GIF8"),
        new("a zip archive", Unpack, ".zip", Zip + "|PK\u0005\u0006"),
        new("a tar archive", Unpack, ".tar .tgz", "ustar", Offset: 257),
        new("a compressed file other than gzip", Unpack, ".7z .rar .bz2 .xz .zst .lz4", "7z\u00BC\u00AF|Rar!|BZh|\u00FD7zXZ|(\u00B5/\u00FD|\u0004\"M\u0018"),
    ];

    private static readonly BinaryFormat Unknown = new("a binary file of an unknown kind", "Export it from the program that wrote it as CSV, xlsx or Parquet", "");
    private static readonly BinaryFormat Packed = new("a workbook, an archive or a Parquet file inside gzip", Unpack, "");

    /// <exception cref="BadInputException">It is in a binary format that is not read.</exception>
    public static FileKind Of(string path, Encoding? encoding)
    {
        var start = Encoding.Latin1.GetString(TextFile.Start(path, Sampled, out var isGzip));
        var extension = Path.GetExtension(isGzip && Path.GetExtension(path) == ".gz" ? path[..^3] : path).ToLowerInvariant();
        var named = Array.Find(Unread, format => format.Extensions.Split(' ').Contains(extension));
        bool Begins(string signature) => start.StartsWith(signature, StringComparison.Ordinal);

        FileKind? container = Begins(Parquet) ? FileKind.Parquet : Begins(Zip) || Begins(CompoundFile) ? FileKind.Workbook : null;
        if (container is not null && isGzip)
            throw Packed.Refusal(path);
        if (container is { } kind && (Begins(Zip) ? HoldsWorkbook(path) ?? named is null : Begins(Parquet) || named is null))
            return kind;

        // A text may begin with a maker's name, or have any extension.
        using var reader = TextFile.Open(path, encoding);
        var text = new StreamReader(new MemoryStream(Encoding.Latin1.GetBytes(start)), reader.CurrentEncoding).ReadToEnd();
        var (zeros, controls) = (text.Count(letter => letter == 0), text.Count(letter => letter is (> '\0' and < '\t') or (> '\r' and < '\u001A') or (> '\u001B' and < ' ')));
        var hasLines = text.Length == 0 || text.AsSpan().ContainsAny('\n', '\r');
        var isBinary = controls > Math.Max(1, MostControls * (text.Length - zeros)) || (!hasLines && (named is not null || start.Contains('\0')));
        var signed = Array.Find(Unread, format => format.Begins(start));
        var format = container is not null ? named ?? signed
            : signed is not null && (isBinary || text.AsSpan().TrimEnd('\0').Contains('\0') || Begins("%PDF-")) ? (named is { Extensions: ".mat" } ? named : signed)
            : isBinary ? named ?? Unknown
            : null;
        return format is null ? FileKind.Text : throw format.Refusal(path);
    }

    // Null if the zip is damaged.
    private static bool? HoldsWorkbook(string path)
    {
        try
        {
            using var zip = new ZipArchive(TextFile.OpenBytes(path));
            return zip.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase) && entry.FullName.Contains("xl", StringComparison.OrdinalIgnoreCase));
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private sealed record BinaryFormat(string Name, string Advice, string Extensions, string Signatures = "", int Offset = 0)
    {
        public bool Begins(string start) =>
            start.Length > Offset && Signatures.Split('|', StringSplitOptions.RemoveEmptyEntries).Any(signature => start.AsSpan(Offset).StartsWith(signature, StringComparison.Ordinal));

        public BadInputException Refusal(string path) => new($"{path} is {Name}, which can't be read. {Advice}.");
    }
}
