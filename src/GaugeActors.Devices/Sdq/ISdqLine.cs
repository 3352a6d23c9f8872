namespace GaugeActors.Devices.Sdq;

/// <summary>An SDQ line, which is 1-Wire at standard speed. Several chips may share it.</summary>
public interface ISdqLine : IBusPort
{
    /// <summary>Sends a reset pulse; true if any chip answers with a presence pulse.</summary>
    bool Reset();

    /// <summary>Runs one time slot for each element, and replaces it with what the line carried. To read a bit, send true.</summary>
    void Exchange(Span<bool> slots);
}
