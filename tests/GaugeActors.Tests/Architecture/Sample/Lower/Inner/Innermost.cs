namespace GaugeActors.Tests.Architecture.Sample;

internal static class Innermost
{
    public static int Run() => Entry.Run();
}
