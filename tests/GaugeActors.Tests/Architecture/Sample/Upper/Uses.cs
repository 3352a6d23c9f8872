namespace GaugeActors.Tests.Architecture.Sample;

internal interface IInSignature
{
    Task<List<Middle>> RunAsync();
}

internal static class InBody
{
    public static int Run() => Middle.Run();
}

internal static class InTypeArgument
{
    public static int Run() => Enumerable.Empty<Middle>().Count();
}

internal static class InLambda
{
    public static Func<int> Run(int more) => () => Middle.Run() + more;
}

internal static class InAsyncMethod
{
    public static async Task<int> RunAsync()
    {
        await Task.Yield();
        return Middle.Run();
    }
}

internal static class InAsyncLambda
{
    public static Func<Task<int>> Run() => async () =>
    {
        await Task.Yield();
        return Middle.Run();
    };
}

internal static class InAsyncIterator
{
    public static async IAsyncEnumerable<int> RunAsync()
    {
        await Task.Yield();
        yield return Middle.Run();
    }
}

internal static class InNestedType
{
    public static class Nested
    {
        public static int Run() => Middle.Run();
    }
}
