using System.Text.Json;
using GaugeActors.Devices;
using GaugeActors.Devices.Bms;

namespace GaugeActors.Tests.Devices.Bms;

public class FramePropertyTests
{
    private const int Seed = 14;

    public static TheoryData<string> Chips => FramedPack.Chips;

    [Theory]
    [MemberData(nameof(Chips))]
    public void Any_pack_reads_back_as_it_is_in_pieces_of_any_size(string chip)
    {
        var random = new Random(Seed);
        for (var run = 0; run < 200; run++)
        {
            var pack = new FramedPack(chip)
            {
                CellsMv = [.. Enumerable.Range(0, random.Next(3, 17)).Select(_ => random.Next(2000, 4000))],
                SensorsC = [.. Enumerable.Range(0, chip == "jk" ? 2 : random.Next(1, 10)).Select(_ => random.Next(-40, 100))],
                DeciAmps = random.Next(-3000, 3000),
                FullAh = random.Next(1, 600),
            };
            var read = new ScriptedLine(pack.Answer, pieceSize: random.Next(1, 80)).Read(chip)!;
            Assert.Equal(pack.CellsMv.Select(millivolts => millivolts / 1000.0), read.Reading.CellVoltagesV!);
            Assert.Equal(pack.SensorsC.Select(degrees => (double)degrees), read.Reading.TemperaturesC!);
            Assert.Equal(pack.CellsMv.Sum() / 1000.0, read.Reading.VoltageV!.Value, tolerance: 0.1);
            Assert.Equal((pack.DeciAmps / 10.0, pack.SensorsC.Max(), pack.FullAh), (read.Reading.CurrentA, read.Reading.TemperatureC, read.FullAh ?? 2 * read.RemainingAh));
            Assert.True(read is { SocPercent: 50, Cycles: 7, Reading: { Alarms: [], IsChargeSwitchOn: true, IsDischargeSwitchOn: true } });
            Assert.Equal(chip is "pace" or "pylontech" ? pack.Text : null, read.Serial);
        }
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void The_current_takes_one_request(string chip)
    {
        var line = new ScriptedLine(new FramedPack(chip).Answer);
        Assert.Equal((-12.3, 1, 0), (line.Read(chip, BmsDetail.Current)!.Reading.CurrentA, line.Requests.Count, line.Timeouts));
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void No_flipped_bit_or_truncation_gives_other_values(string chip)
    {
        var pack = new FramedPack(chip);
        var usual = new ScriptedLine(pack.Answer);
        var expected = JsonSerializer.Serialize(usual.Read(chip));
        foreach (var asked in usual.Requests)
        {
            var sound = pack.Answer(asked);
            var flipped = Enumerable.Range(0, 8 * sound.Length).Select(bit => sound.Select((next, at) => (byte)(at == bit / 8 ? next ^ 1 << bit % 8 : next)));
            foreach (var damaged in flipped.Concat(Enumerable.Range(1, sound.Length - 1).Select(sound.Take)))
            {
                if (ReadOrGlitch(chip, request => request.SequenceEqual(asked) ? damaged : pack.Answer(request)) is { } read)
                    Assert.Equal(expected, JsonSerializer.Serialize(read));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void Noise_is_never_a_reading(string chip)
    {
        var random = new Random(Seed);
        byte[] marks = [0xDD, 0x77, 0xA5, 0x4E, 0x57, 0x68, 0, 1, 3, 8, .. "~\r0245F"u8];
        for (var run = 0; run < 2000; run++)
            Assert.Null(ReadOrGlitch(chip, _ => random.GetItems(marks, random.Next(200))));
    }

    // The sums are good here, so the rubbish reaches the decoders.
    [Theory]
    [MemberData(nameof(Chips))]
    public void Rubbish_in_a_sound_frame_is_a_glitch_or_a_possible_reading(string chip)
    {
        var random = new Random(Seed);
        byte[] Spoil(byte[] data) => random.Next(6) switch
        {
            0 => data[..random.Next(data.Length)],
            1 => [.. data.Select(next => random.Next(data.Length) < 2 ? (byte)random.Next(256) : next)],
            2 => [.. data.Select(next => random.Next(data.Length) < 1 ? (byte)random.Next(5) : next)],
            _ => data,
        };
        var packs = Enumerable.Range(0, 3000).Select(_ => ReadOrGlitch(chip, new FramedPack(chip) { Edit = Spoil }.Answer)).OfType<BmsValues>().ToList();
        Assert.InRange(packs.Count, 100, 2900);
        Assert.All(packs, pack => Assert.True(pack is { Series: >= 1 and <= 48, SocPercent: null or (>= 0 and <= 100), Reading: { VoltageV: > 0, TemperatureC: null or (>= -60 and <= 200) } }));
    }

    private static BmsValues? ReadOrGlitch(string chip, Func<byte[], IEnumerable<byte>> answer)
    {
        try
        {
            return new ScriptedLine(answer).Read(chip);
        }
        catch (GlitchException)
        {
            return null;
        }
    }
}
