namespace GaugeActors.Devices.PowerSupply;

/// <summary>The folders of Linux's <c>power_supply</c> class, one for each device.</summary>
public interface IPowerSupplies : IBusPort
{
    /// <summary>The text of one of a device's files, such as <c>uevent</c>; null if it is missing.</summary>
    string? ReadFile(string device, string name);
}
