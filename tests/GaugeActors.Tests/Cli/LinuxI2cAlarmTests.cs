using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;

namespace GaugeActors.Tests.Cli;

/// <summary>The shipped command on its Linux I2C path, down to the ioctl. Each Smart Battery is a file of registers, with a charger beside it.</summary>
public sealed class LinuxI2cAlarmTests : IDisposable
{
    // BatteryStatus, each cell in mV, whether it has cell registers, and the alarm expected.
    private static readonly (int Status, int[] Cells, bool ShowsCells, string? Alarm)[] Packs =
    [
        (0x0080, [4050, 4050, 4050, 4050], true, null),
        (0x0080, [4050, 4050, 4050, 4050], false, null),
        (0x1080, [4050, 4050, 4050, 4050], true, "overTemperature"),
        (0x0080, [4050, 4450, 4050, 4050], true, "overVoltage"),
        (0x0080, [4050, 4050, 1400, 4050], true, "underVoltage"),
        (0x0080, [4600, 4600, 4600, 4600], false, "overVoltage"),
    ];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Only_the_sound_packs_are_charged_and_handed_out()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && File.Exists("/usr/bin/gcc"), "It needs Linux and gcc.");
        using (var gcc = Process.Start("gcc", ["-shared", "-fPIC", "-o", _folder["libc.so"], Repository.File("tests/GaugeActors.Tests/Support/i2c-dev.c")]))
            await gcc.WaitForExitAsync();
        var config = new StringBuilder("gauge-actors.cells.mine { capacity-ah = 2, empty-voltage = 3, full-voltage = 4.2, taper-current-a = 0.1, series = 4 }\n");
        foreach (var (index, pack) in Packs.Index())
        {
            await File.WriteAllBytesAsync(_folder[$"{index + 1}"], Registers(index + 1, pack.Status, pack.Cells, pack.ShowsCells));
            config.AppendLine(null, $"gauge-actors {{ buses.b{index} {{ kind = i2c, number = {index + 1} }}, bays.A{index} {{ bus = b{index}, chip = sbs, cell = mine, charger.kind = sbs }} }}");
        }

        await File.WriteAllTextAsync(_folder["station.conf"], config.ToString());
        using var station = await RunningStation.StartWithAsync([("FAKE_I2C", _folder.Path), ("LD_LIBRARY_PATH", _folder.Path)], "--config", _folder["station.conf"], "--data", _folder["data"]);
        var packs = await station.PacksAsync(packs => packs.Length == Packs.Length && packs.Select((pack, index) => Packs[index].Alarm is null
            ? pack.GetProperty("charging").GetProperty("allowed").GetBoolean()
            : pack.GetProperty("lastingAlarms").GetArrayLength() > 0).All(isSettled => isSettled));
        foreach (var (index, pack) in packs.Index().Where(pack => Packs[pack.Index].Alarm is not null))
        {
            Assert.Contains(Packs[index].Alarm, pack.GetProperty("alarms").Deserialize<string[]>()!);
            Assert.False(pack.GetProperty("isReady").GetBoolean() || pack.GetProperty("charging").GetProperty("allowed").GetBoolean());
        }

        var answers = new List<bool>();
        while (answers.Count < 3)
            answers.Add((await station.Http.PostAsJsonAsync("/api/reservations", new { loadA = 1 })).StatusCode != HttpStatusCode.Conflict);
        Assert.Equal([true, true, false], answers);

        Assert.Equal(0, await station.StopAsync());
        foreach (var (index, pack) in Packs.Index())
        {
            var currents = File.ReadLines(_folder[$"{index + 1}.charger"]).Where(line => line.StartsWith("14 ", StringComparison.Ordinal)).ToList();
            Assert.Equal(pack.Alarm is null ? ["14 0", "14 1000"] : ["14 0"], currents.Distinct());
            Assert.Equal("14 0", currents[^1]);
        }
    }

    private static byte[] Registers(int serial, int status, int[] cells, bool showsCells)
    {
        var file = new byte[256 * 36];
        void Put(int command, params byte[] reply) => ((byte[])[(byte)reply.Length, .. reply]).CopyTo(file, 36 * command);
        (int Command, int Word)[] words =
        [
            (0x03, 0), (0x08, 2982), (0x09, cells.Sum()), (0x0A, 0), (0x0D, 90), (0x0F, 1800), (0x10, 2000), (0x14, 1000), (0x15, 16_800), (0x16, status),
            (0x18, 2000), (0x19, 14_400), (0x1A, 0x21), (0x1B, 0x586F), (0x1C, serial), .. cells.Take(showsCells ? 4 : 0).Select((millivolts, index) => (0x3F - index, millivolts)),
        ];
        Array.ForEach(words, each => Put(each.Command, (byte)each.Word, (byte)(each.Word >> 8)));
        Put(0x20, [4, .. "Acme"u8]);
        return file;
    }
}
