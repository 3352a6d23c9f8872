namespace GaugeActors.Tests.Architecture.Sample;

internal sealed class Middle
{
    public static int Run() => Innermost.Run();
}
