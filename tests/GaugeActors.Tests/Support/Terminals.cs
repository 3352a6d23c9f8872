using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

internal static class Terminals
{
    public static void SkipUnlessLinux() => Skip.IfNot(OperatingSystem.IsLinux(), "Needs a Linux pseudo-terminal.");

    /// <summary>Opens a pseudo-terminal whose far end answers each character, given its baud rate.</summary>
    public static PseudoTerminal Open(Func<byte, int, IEnumerable<byte>> answer)
    {
        SkipUnlessLinux();
        return new PseudoTerminal((sent, baud) => [.. sent.SelectMany(character => answer(character, baud))]);
    }
}
