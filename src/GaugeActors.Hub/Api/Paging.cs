using GaugeActors.Web.Api;
using Microsoft.OpenApi;

namespace GaugeActors.Hub.Api;

/// <summary>The parameters of the routes that answer a page at a time.</summary>
internal static class Paging
{
    public const int Usual = 100, Most = GetHistory.MostEntries;

    public static QueryKey Limit { get; } = new("limit", JsonSchemaType.Integer, $"a number from 1 to {Most}");

    public static QueryKey Before { get; } = new("before", JsonSchemaType.Integer, "the last page's nextBefore");

    public static int LimitOf(ApiCall call) => (call.Query<int>(Limit) ?? Usual) is >= 1 and <= Most and var limit ? limit : throw call.Wrong(Limit);

    public static long BeforeOf(ApiCall call) => call.Query<long>(Before) ?? long.MaxValue;
}
