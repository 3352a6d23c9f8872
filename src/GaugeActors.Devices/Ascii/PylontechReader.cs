using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Ascii;

/// <summary>Reads a Pylontech pack: version 20 of the ASCII protocol.</summary>
internal sealed class PylontechReader(int address) : IBmsReader
{
    private const byte Version = 0x20, LimitsCommand = 0x92, SerialCommand = 0x93, MayCharge = 0x80;
    private const int LimitsLength = 10, SerialLength = 17;
    private const long ChargeSwitch = 0x02_00_0000, DischargeSwitch = 0x04_00_0000;

    // The status bytes are the protections, the switches, the activity, and two with a bit for each faulty cell.
    private static readonly ProtectionBit[] Protections =
    [
        new(0x01_00_00_0000, Alarm.OverVoltage),
        new(0x82_00_00_0000, Alarm.UnderVoltage),
        new(0x14_00_00_0000, Alarm.OverCurrent),
        new(0x20_00_00_0000, Alarm.OverTemperature),
        ProtectionBit.TooHotToCharge(0x40_00_00_0000),
        new(0xFFFF, Alarm.PackFault),
    ];

    private readonly AsciiFrames _frames = new(Version, address);
    private readonly OptionalRead _limits = new(), _status = new(), _serial = new();

    public static (int First, int Last) Addresses => (2, 17);

    public double CurrentStepA => 0.1;

    /// <summary>The first temperature is the board's.</summary>
    public static BmsValues Scale(AnalogValues values) => values.Scaled(stepsPerAmp: 10, stepsPerAh: 1000, tenthsAtZeroCelsius: 2731, cellSensors: 1..);

    public BmsValues? Read(IBusPort port, BmsDetail detail)
    {
        var line = (ISerialLine)port;
        if (_frames.Ask(line, AnalogValues.Command, data => AnalogValues.Of(data, address)) is not { } values)
            return null;

        var pack = Scale(values);
        if (detail == BmsDetail.Current)
            return pack;

        var status = _status.Expect("alarms", () => _frames.Ask(line, AlarmStatus.Command, data => AlarmStatus.Of(data, address, values.CellsMv.Length)));
        var reading = _limits.Expect("limits", () => _frames.Ask(line, LimitsCommand, data => WithLimits(pack.Reading, data))) ?? pack.Reading;
        return pack with
        {
            Reading = status?.Apply(reading, Protections, ChargeSwitch, DischargeSwitch) ?? reading,
            Serial = _serial.Expect("serial number", () => _frames.Ask(line, SerialCommand, data => Serial(data), mayBeUnreadable: true)),
        };
    }

    private Reading? WithLimits(Reading reading, ReadOnlySpan<byte> data) => data.Length is >= LimitsLength and < SerialLength && data[0] == address
        ? reading with { RequestedVoltageV = data.Word(1) / 1000.0, RequestedCurrentA = (data[9] & MayCharge) == 0 ? 0 : Math.Max(0, data.SignedWord(5)) / 10.0 }
        : null;

    private string? Serial(ReadOnlySpan<byte> data) => data.Length >= SerialLength && data[0] == address ? data[1..SerialLength].Text() : null;
}
