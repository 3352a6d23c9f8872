using System.IO.Compression;
using System.Text;
using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

public sealed class BinaryFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("log", "NEWARE20260201", "a Neware data file.*BTSDA")]
    [InlineData("log.csv", "BIO-LOGIC MODULAR FILE\u001A", "a BioLogic data file.*EC-Lab")]
    [InlineData("log", "\0\u0001\0\0Standard Jet DB", "an Arbin result file.*MITS Pro")]
    [InlineData("log.mat", "MATLAB 7.3 MAT-file", "a MATLAB file.*writetable")]
    [InlineData("log", "\u0089HDF\r\n\u001A\n", "an HDF5 file")]
    [InlineData("log", "TDSm", "a LabVIEW TDMS file")]
    [InlineData("log", "%PDF-1.7\n", "a PDF document")]
    [InlineData("LOG.NDA", "", "a Neware data file")]
    [InlineData("log.mpr.gz", "", "a BioLogic data file")]
    [InlineData("log.gz", "PAR1", "inside gzip.*Unpack")]
    [InlineData("log.parquet", "PAR1", "the Parquet file is damaged")]
    [InlineData("log.csv", "", "a binary file of an unknown kind.*CSV")]
    public async Task A_format_that_is_not_read_is_named_with_what_to_export(string name, string start, string message)
    {
        var noise = new byte[3000];
        new Random(1).NextBytes(noise);
        using (Stream file = name.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(File.Create(_folder[name]), CompressionLevel.Fastest) : File.Create(_folder[name]))
            file.Write([.. Encoding.Latin1.GetBytes(start), .. noise]);
        await AssertRefusedAsync(name, message);
    }

    [Theory]
    [InlineData("log.ndax", "a Neware data file")]
    [InlineData("log.npz", "a NumPy file")]
    [InlineData("log.xlsx", "a zip archive.*Unpack")]
    public async Task A_zip_that_is_no_workbook_is_named(string name, string message)
    {
        using (var zip = ZipFile.Open(_folder[name], ZipArchiveMode.Create))
            zip.CreateEntry("data.ndc");
        await AssertRefusedAsync(name, message);
    }

    [Fact]
    public async Task Bare_numbers_are_binary_too()
    {
        File.WriteAllBytes(_folder["doubles"], [.. Clean.SelectMany(r => BitConverter.GetBytes(r.CurrentA))]);
        File.WriteAllBytes(_folder["words"], [.. Clean.SelectMany(r => BitConverter.GetBytes((int)r.TimeS))]);
        File.WriteAllBytes(_folder["zeros"], new byte[5000]);
        foreach (var name in (string[])["doubles", "words", "zeros"])
            await AssertRefusedAsync(name, "a binary file");
    }

    [Fact]
    public async Task A_text_is_read_whatever_its_extension_and_its_title()
    {
        var replay = await Command.RunAsync("replay", _folder.Write("log.res", $"NEWARE export\n{Plain()}\0\0\0".Replace("\n720,-1.5", "\n720,\u001B[2J")), "--capacity", "2");
        Assert.Equal(0, replay.Status);
        Assert.Contains("current_a is \"?[2J\"", replay.Error);
    }

    private async Task AssertRefusedAsync(string name, string message)
    {
        var replay = await Command.RunAsync("replay", _folder[name], "--capacity", "2");
        Assert.Equal(2, replay.Status);
        Assert.Matches(message, replay.Error);
        Assert.Matches(@"^[ -~]+\n$", replay.Error);
    }
}
