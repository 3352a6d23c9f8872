namespace GaugeActors.Tests.Architecture.Sample;

internal static class Entry
{
    public static int Run() => Middle.Run();
}
