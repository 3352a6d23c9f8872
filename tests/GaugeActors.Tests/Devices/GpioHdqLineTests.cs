using System.Device.Gpio;
using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;

namespace GaugeActors.Tests.Devices;

/// <summary>The bit-banged line against a chip that times each pulse, in a time that the test controls.</summary>
public class GpioHdqLineTests
{
    private const int Pin = 4;

    [Theory]
    [InlineData(32, 80)]
    [InlineData(50, 145)]
    public void The_data_sheets_read_is_decoded_at_both_ends_of_the_chips_timing(int one, int zero)
    {
        using var chip = new TimedChip { ReplyLow = (one, zero), Registers = { [0x6E] = 0x64 } };
        using var line = chip.Open();
        Assert.Equal((true, 0x64), (line.TryRead(0x6E, out var value), value));
        Assert.Equal((0x6E, 0), (Assert.Single(chip.Commands), chip.BadPulses));
    }

    [Fact]
    public void On_a_host_that_is_often_preempted_no_read_is_wrong_and_no_write_goes_astray()
    {
        using var chip = new TimedChip { Clock = { StallsPerTick = 0.000_1 } };
        using var line = chip.Open();
        for (var round = 0; round < 300; round++)
        {
            line.Write(0x15, (byte)round);
            Assert.Equal((true, (byte)round), (line.TryRead(0x15, out var value), value));
        }

        Assert.Equal([0x15], chip.Registers.Keys);
        Assert.True(chip.BadPulses > 10);
    }

    [Fact]
    public void An_empty_bay_is_silence()
    {
        using var chip = new TimedChip();
        using var line = chip.Open();
        Assert.False(line.TryRead(0x78, out _));
    }

    [Fact]
    public void A_host_too_slow_for_HDQ_is_told_so_and_writes_nothing()
    {
        using var chip = new TimedChip { Clock = { Step = 40 } };
        using var line = chip.Open();
        Assert.Contains("too slow", Assert.Throws<GlitchException>(() => line.Write(0x01, 0x55)).Message);
        Assert.Empty(chip.Registers);
    }

    [Fact]
    public void A_line_that_stays_low_and_a_pin_that_is_not_there_are_named()
    {
        using var low = new GpioHdqLine(new GpioController(new SingleWirePins()), Pin, new BusyClock(), []);
        Assert.Contains("pin 4 stays low", Assert.Throws<ChipRefusedException>(low.SendBreak).Message);
        Assert.Contains("pin 99", Assert.Throws<IOException>(() => new GpioHdqLine(new GpioController(new SingleWirePins()), 99, new BusyClock(), [])).Message);
    }

    /// <summary>Microseconds that pass as they are looked at, with a stall now and then.</summary>
    private sealed class BusyClock : TimeProvider
    {
        private readonly Random _random = new(1);

        public long Now { get; private set; }

        public int Step { get; set; } = 1;

        public double StallsPerTick { get; set; }

        public override long TimestampFrequency => 1_000_000;

        public override long GetTimestamp() => Now += _random.NextDouble() < StallsPerTick ? _random.Next(30, 300) : Step;
    }

    /// <summary>Answers for the registers that it has. A pulse out of its limits is counted, and taken for the nearest bit.</summary>
    private sealed class TimedChip : SingleWirePins
    {
        private readonly List<(long From, long To)> _reply = [];
        private long? _lowSince;
        private long _lastFall = -1000;
        private int _bits, _count;

        public BusyClock Clock { get; } = new();

        public (int One, int Zero) ReplyLow { get; init; } = (40, 110);

        public Dictionary<int, byte> Registers { get; } = [];

        public List<int> Commands { get; } = [];

        public int BadPulses { get; private set; }

        public GpioHdqLine Open()
        {
            var line = new GpioHdqLine(new GpioController(this), Pin, Clock, []);
            line.SendBreak();
            BadPulses = 0;
            return line;
        }

        protected override PinValue Read(int pinNumber) => !_reply.Any(low => Clock.Now >= low.From && Clock.Now < low.To);

        protected override void SetPinMode(int pinNumber, PinMode mode)
        {
            base.SetPinMode(pinNumber, mode);
            if (mode == PinMode.Input && _lowSince is { } fall)
                Take(fall, Clock.Now - fall);
            _lowSince = mode == PinMode.Output ? Clock.Now : null;
        }

        private void Take(long fall, long low)
        {
            BadPulses += low is (> 50 and < 100) or (> 145 and < 190) || (low >= 190 ? _count > 0 : fall - _lastFall < 190) ? 1 : 0;
            _lastFall = fall;
            _reply.Clear();
            (_bits, _count) = low >= 190 ? (0, 0) : (_bits | (low < 75 ? 1 : 0) << _count, _count + 1);
            if (_count < ((_bits & 0x80) == 0 ? 8 : 16))
                return;

            Commands.Add(_bits);
            if (_count == 16)
                Registers[_bits & 0x7F] = (byte)(_bits >> 8);
            else if (Registers.TryGetValue(_bits, out var value))
                _reply.AddRange(Enumerable.Range(0, 8).Select(bit => Low(fall + 190 + 220 * bit, (value >> bit & 1) == 1)));
            (_bits, _count) = (0, 0);
        }

        private (long, long) Low(long from, bool isOne) => (from, from + (isOne ? ReplyLow.One : ReplyLow.Zero));
    }
}
