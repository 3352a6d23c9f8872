using GaugeActors.Cli.Logs;
using GaugeActors.Simulation;
using Parquet;
using Parquet.Schema;
using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

public sealed class ParquetTests : IDisposable
{
    private readonly SampleLog _log = new();

    public void Dispose() => _log.Dispose();

    /// <summary>The files hold <see cref="Clean"/>, and are written by <c>Parquet/write.py</c>.</summary>
    [Theory]
    [InlineData("pyarrow-float32-snappy")]
    [InlineData("pyarrow-decimals-gzip")]
    [InlineData("pyarrow-timestamps-lz4")]
    [InlineData("polars-pyprobe-zstd")]
    [InlineData("polars-durations")]
    public void Other_programs_files_give_the_same_rows(string name) =>
        AssertClean(new LogFile(Repository.File($"tests/GaugeActors.Tests/Logs/Parquet/{name}.parquet"), SimulatedRig.DefaultCell));

    [Fact]
    public async Task A_long_file_is_read_across_its_row_groups_and_a_null_is_named_by_its_row()
    {
        DataField[] fields = [new DataField<int>("test_time_second"), new DataField<double?>("current_ampere"), new DataField<float>("voltage_volt"), new DataField<int>("channel")];
        using var file = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file))
        {
            foreach (var rows in Enumerable.Range(0, 7202).Chunk(1500))
            {
                using var group = writer.CreateRowGroup();
                await group.WriteAsync<int>(fields[0], Array.ConvertAll(rows, row => row / 2));
                await group.WriteAsync<double>(fields[1], Array.ConvertAll(rows, row => row == 5000 ? null : (double?)(-1 + 0.5 * (row % 2))));
                await group.WriteAsync<float>(fields[2], Array.ConvertAll(rows, row => 4.1f - row / 12_000f));
                await group.WriteAsync<int>(fields[3], Array.ConvertAll(rows, row => row % 2));
            }
        }

        File.WriteAllBytes(_log.Path, file.ToArray());
        var replay = await Command.RunAsync("replay", _log.Path, "--capacity", "2", "--select", "channel=0", "--poll", "600");
        Assert.Contains("3600 rows used, 1 skipped", replay.Out);
        Assert.Contains("1.0000 Ah out", replay.Out);
        Assert.Contains("first at row 5001", replay.Error);
        Assert.Contains("cut short", _log.Refusal(file.ToArray()[..^100]));
    }
}
