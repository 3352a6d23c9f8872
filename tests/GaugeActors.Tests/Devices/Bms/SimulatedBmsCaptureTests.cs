using System.Text;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>Holds the simulated boards to frames that were captured from real packs.</summary>
public class SimulatedBmsCaptureTests
{
    [SkippableFact]
    public void A_jbd_gives_the_captured_readings_cells_and_name()
    {
        var (frames, rig) = (Captured("jbd:"), new BoardOnLine("jbd", capacityAh: 5));
        (((SimulatedJbd)rig.Board).Date, rig.Board.Serial) = (new DateOnly(2022, 3, 28), "JBD-SP04S034-L4S-200A-B-U");
        rig.Board.Forced = new SimulatedReadings(15.6, 0, 4.98 / 5, [3.909, 3.901, 3.895, 3.901], [22.4, 22.3, 21.7]);
        Assert.Equal(6, frames.Length);
        Assert.All(frames.Chunk(2), pair => Assert.Equal(pair[1], rig.Line.Exchange(pair[0])));
    }

    [SkippableFact]
    public void A_jbd_with_no_thermistor_gives_the_captured_frame_but_for_its_version()
    {
        var (frames, rig) = (Captured("jbd with no thermistor"), new BoardOnLine("jbd", capacityAh: 100));
        (((SimulatedJbd)rig.Board).Date, rig.Board.MayDischarge) = (new DateOnly(2022, 2, 16), false);
        rig.Board.Forced = new SimulatedReadings(0, 0, 0, new double[16], []);
        var answer = rig.Line.Exchange(frames[0]);
        Assert.Equal(frames[1][..22], answer[..22]);
        Assert.Equal(frames[1][23..^3], answer[23..^3]);
    }

    [SkippableFact]
    public void A_daly_gives_the_published_frame()
    {
        var (frames, rig) = (Captured("daly"), new BoardOnLine("daly"));
        rig.Board.Forced = new SimulatedReadings(52.8, 9, 0.75, [], []);
        Assert.Equal(frames[1], rig.Line.Exchange(frames[0]));
    }

    [SkippableFact]
    public void A_jk_gives_the_captured_readings_and_has_each_tag_in_its_place()
    {
        var (frames, rig) = (Captured("jk:"), new BoardOnLine("jk", capacityAh: 14));
        var captured = frames[1];
        (rig.Board.Cycles, rig.Board.FullCellV, rig.Board.ChargeLimitA) = (4, 4, 5);
        rig.Board.Forced = new SimulatedReadings(53.59, 2.08, 0.15, Volts(captured[14..], 14, stride: 3), [30, 28], BoardC: 29);
        var answer = rig.Line.Exchange(frames[0]);

        // The balancer's bit, in the last byte of tag 8C, is not modelled.
        const int Switches = 90;
        Assert.Equal(captured[..Switches], answer[..Switches]);
        Assert.Equal(captured[Switches] & 3, answer[Switches]);
        var (theirs, ours) = (JkSettings(captured[(Switches + 1)..^9]), JkSettings(answer[(Switches + 1)..^9]));
        Assert.Equal(theirs.Keys, ours.Keys);
        Assert.All([0x90, 0x99, 0xA9, 0xAA, 0xB4, 0xC0], tag => Assert.Equal(theirs[tag], ours[tag]));
        Assert.Equal(captured[^9..^2], answer[^9..^2]);
        Assert.All([captured, answer], frame => Assert.Equal(frame[..^4].Sum(each => each), frame[^2] << 8 | frame[^1]));
    }

    [SkippableTheory]
    [InlineData("pylontech, three", 49.545, -2.6, 33.5, 50, 31, new[] { 23.0, 22, 22, 22, 22 })]
    [InlineData("pylontech, a US3000", 49.149, -6.1, 32.56, 74, 564, new[] { 31.0, 29, 29, 30, 29 })]
    public void A_pylontech_gives_the_first_pack_of_a_capture(string title, double volts, double amps, double leftAh, double fullAh, int cycles, double[] celsius)
    {
        var (captured, rig) = (Data(Captured(title)[0]), new BoardOnLine("pylontech", capacityAh: fullAh));
        rig.Board.Cycles = cycles;
        rig.Board.Forced = new SimulatedReadings(volts, amps, leftAh / fullAh, Volts(captured[3..], 15), celsius[1..], celsius[0]);
        var answer = Data(rig.Line.Exchange("~20024642E00202FD33\r"u8.ToArray()));

        // The captures ask all the packs at once, so their second byte is a count and not the address.
        Assert.Equal(fullAh > 65 ? 61 : 55, answer.Length);
        Assert.Equal(captured[0], answer[0]);
        Assert.Equal(captured[2..answer.Length], answer[2..]);
    }

    [SkippableFact]
    public void A_pylontech_gives_the_captured_limits()
    {
        var (frames, rig) = (Captured("pylontech limits"), new BoardOnLine("pylontech", series: 8));
        (rig.Board.FullCellV, rig.Board.EmptyCellV, rig.Board.ChargeLimitA) = (3.55, 2.9, 55.5);
        Assert.Equal(frames[0], rig.Line.Exchange("~20024692E00202FD2E\r"u8.ToArray()));
    }

    [SkippableFact]
    public void A_pace_gives_the_captured_readings_alarms_and_serial_number()
    {
        var (frames, rig) = (Captured("pace:"), new BoardOnLine("pace", capacityAh: 100));
        (rig.Board.LearnedCapacityAh, rig.Board.Cycles, rig.Board.Serial) = (103.46, 140, "1812101380309D");
        rig.Board.Forced = new SimulatedReadings(52.429, -2.25, 48.19 / 103.46, Volts(Data(frames[1])[3..], 16), [24.1, 23.9, 23.9, 23.9], 26.5, 27.4);
        Assert.Equal(frames[1], rig.Line.Exchange(frames[0]));
        Assert.Equal(frames[3], rig.Line.Exchange(frames[2]));
        Assert.Equal(frames[5], rig.Line.Exchange(frames[4]));
    }

    private static byte[][] Captured(string title) =>
    [
        .. File.ReadLines(Repository.Shared("frames.txt")).SkipWhile(line => !line.StartsWith($"# {title}", StringComparison.Ordinal)).Skip(1)
            .TakeWhile(line => line.Length > 0)
            .Select(line => line[2] == '~' ? Encoding.ASCII.GetBytes($"{line[2..]}\r") : Convert.FromHexString(line[2..].Replace(" ", "", StringComparison.Ordinal))),
    ];

    private static byte[] Data(byte[] asciiFrame) => Convert.FromHexString(Encoding.ASCII.GetString(asciiFrame[13..^5]));

    private static double[] Volts(byte[] words, int count, int stride = 2) => [.. words.Chunk(stride).Take(count).Select(word => (word[0] << 8 | word[1]) / 1000.0)];

    private static OrderedDictionary<int, byte[]> JkSettings(byte[] bytes)
    {
        var fields = new OrderedDictionary<int, byte[]>();
        while (bytes is [var tag, .. var rest])
        {
            var length = tag switch
            {
                0x9D or 0xA9 or 0xAB or 0xAC or 0xAE or 0xAF or 0xB1 or 0xB3 or 0xB8 or 0xC0 => 1,
                0xAA or 0xB5 or 0xB6 or 0xB9 => 4,
                0xB2 => 10,
                0xB4 => 8,
                0xB7 => 15,
                0xBA => 24,
                _ => 2,
            };
            (fields[tag], bytes) = (rest[..length], rest[length..]);
        }

        return fields;
    }
}
