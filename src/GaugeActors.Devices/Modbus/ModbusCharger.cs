using System.Runtime.ExceptionServices;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Modbus;

/// <summary>Sets the current and voltage of a charger that a register map describes. It writes only the registers in the map's charger section.</summary>
internal sealed class ModbusCharger(IDeviceLink link, RegisterMap map, int address, bool isRtuOverTcp) : ICharger
{
    private readonly ChargerMap _charger = map.Charger!;

    // Null while what the charger holds is unknown.
    private double? _heldA;

    /// <exception cref="GlitchException">The charger did not confirm a write.</exception>
    /// <exception cref="ChipRefusedException">It refused one, or a value does not fit its register.</exception>
    public async Task SetAsync(double currentA, double voltageV, CancellationToken cancel)
    {
        var wasSent = await link.RunAsync((ISerialLine line) =>
        {
            var client = new ModbusClient(new ModbusLink(line, (byte)address, isRtuOverTcp, map.Pause));
            if (!(currentA > 0 && voltageV > 0))
                Stop(client);
            else if (cancel.IsCancellationRequested)
                return false;
            else
                SetOrStop(client, currentA, voltageV);
            return true;
        });
        if (!wasSent)
            throw new OperationCanceledException(cancel);
    }

    private static Exception? Attempt(Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (Exception error) when (error is GlitchException or ChipRefusedException)
        {
            return error;
        }
    }

    private void SetOrStop(ModbusClient client, double currentA, double voltageV)
    {
        if (Attempt(() => Set(client, currentA, voltageV)) is not { } failure)
            return;
        Attempt(() => Stop(client));
        ExceptionDispatchInfo.Throw(failure);
    }

    // Each write is sent even if the one before failed. Many chargers refuse a set-point of 0, which does no harm once the output is off.
    private void Stop(ModbusClient client)
    {
        _heldA = null;
        var enable = Attempt(() => Enable(client, false));
        var current = Attempt(() => Write(client, _charger.CurrentA, Encode(_charger.CurrentA, 0, "A")));
        var voltage = Attempt(() => Write(client, _charger.VoltageV, Encode(_charger.VoltageV, 0, "V")));
        if ((_charger.Enable is null ? current ?? voltage : enable) is { } failure)
            ExceptionDispatchInfo.Throw(failure);
    }

    // The current falls before the voltage changes, and rises after; the output is turned on last. So the charger
    // never pairs a higher current with the old voltage, nor the old current with a higher voltage.
    private void Set(ModbusClient client, double currentA, double voltageV)
    {
        var (current, voltage, held) = (Encode(_charger.CurrentA, currentA, "A"), Encode(_charger.VoltageV, voltageV, "V"), _heldA);
        _heldA = null;
        var falls = currentA < held;
        if (falls)
            Write(client, _charger.CurrentA, current);
        else if (held is null && _charger.Enable is not null)
            Enable(client, false);
        else if (held is null)
            Write(client, _charger.CurrentA, Encode(_charger.CurrentA, 0, "A"));
        Write(client, _charger.VoltageV, voltage);
        if (!falls)
            Write(client, _charger.CurrentA, current);
        Enable(client, true);
        _heldA = currentA;
    }

    private ushort[] Encode(NumberField field, double value, string unit) => RegisterNumbers.Encode(field, map.WordOrder, value)
        ?? throw new ChipRefusedException(FormattableString.Invariant($"{value:G6} {unit} does not fit the charger's register {field.Register}. Check its type and scale in the map."));

    private void Write(ModbusClient client, NumberField field, ushort[] words) => client.Write(field.Register, words, _charger.SingleWrites, _charger.ReadBack);

    private void Enable(ModbusClient client, bool isOn)
    {
        if (_charger.Enable is not { } enable)
            return;

        var value = (ushort)(isOn ? enable.OnValue : enable.OffValue);
        if (enable.Coil is { } coil)
            client.WriteCoil(coil, value != 0, _charger.SingleWrites, _charger.ReadBack);
        else
            client.Write(enable.Register!.Value, [value], _charger.SingleWrites, _charger.ReadBack);
    }
}
