using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.Modbus;

namespace GaugeActors.Tests.Devices.Modbus;

public sealed class ModbusChargerTests : IDisposable
{
    private const string Enable = "enable.register = 2";

    private readonly Dictionary<int, ushort> _registers = new() { [0] = 0, [1] = 0, [2] = 0 };
    private readonly ScriptedLine _line;
    private Func<byte[], byte[]?> _fault = _ => null;

    public ModbusChargerTests() => _line = new(request => _fault(request) ?? ScriptedLine.Serve(_registers, request));

    private string Writes => string.Join(' ', _line.Requests.Where(request => request[1] != 3).Select(request => $"{"IVE"[request[3]]}{(request[^4] << 8) | request[^3]}"));

    public void Dispose() => _line.Dispose();

    [Theory]
    [InlineData("", "I0 V5460 I299 I100 V5470 V5400 I200 I0 V0")]
    [InlineData("single-writes = on", "I0 V5460 I299 I100 V5470 V5400 I200 I0 V0")]
    [InlineData(Enable, "E0 V5460 I299 E1 I100 V5470 E1 V5400 I200 E1 E0 I0 V0")]
    public async Task The_current_falls_before_the_voltage_changes_and_rises_after(string keys, string writes)
    {
        var charger = Charger(keys);
        foreach (var (amps, volts) in new[] { (2.999, 54.6), (1, 54.7), (2, 54), (0, 0) })
            await charger.SetAsync(amps, volts, default);
        Assert.Equal(writes, Writes);
    }

    [Fact]
    public async Task A_value_that_does_not_fit_stops_the_charger()
    {
        var charger = Charger(Enable);
        await charger.SetAsync(2, 54, default);
        Assert.Contains("700 V does not fit", (await Assert.ThrowsAsync<ChipRefusedException>(() => charger.SetAsync(2, 700, default))).Message);
        Assert.Equal<ushort>([0, 0, 0], _registers.Values);
    }

    [Theory]
    [InlineData("")]
    [InlineData("single-writes = on")]
    public async Task An_adapters_echo_confirms_no_stop(string keys)
    {
        _fault = request => request;
        await Assert.ThrowsAsync<GlitchException>(() => Charger(keys).SetAsync(0, 0, default));
    }

    [Fact]
    public async Task A_write_that_is_answered_but_not_taken_never_turns_the_output_on()
    {
        _fault = request => request is [_, 16, _, 1, ..] ? ModbusFrames.Rtu(1, request[1..6]) : null;
        await Assert.ThrowsAsync<GlitchException>(() => Charger(Enable).SetAsync(2, 54, default));
        Assert.Equal("E0 V5400 E0 I0 V0", Writes);
    }

    [Fact]
    public async Task A_cancelled_call_sends_only_a_stop()
    {
        var (charger, cancelled) = (Charger(""), new CancellationToken(canceled: true));
        await Assert.ThrowsAsync<OperationCanceledException>(() => charger.SetAsync(2, 54, cancelled));
        await charger.SetAsync(0, 0, cancelled);
        Assert.Equal("I0 V0", Writes);
    }

    private ModbusCharger Charger(string keys) => new(
        new DirectLink(_line), MapFile.Parse($"charger {{ current-a {{ register = 0, scale = 0.01 }}, voltage-v {{ register = 1, scale = 0.01 }}\n{keys} }}", "test.conf"), 1, isRtuOverTcp: false);
}
