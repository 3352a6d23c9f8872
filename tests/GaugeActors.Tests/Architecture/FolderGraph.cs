using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Mono.Cecil;
using Assembly = System.Reflection.Assembly;

namespace GaugeActors.Tests.Architecture;

/// <summary>A type in one folder uses a type in another.</summary>
internal sealed record FolderDependency(string From, string To, string Type, string UsedType)
{
    public override string ToString() => $"{From} -> {To}: {Type} uses {UsedType}";
}

/// <summary>The dependencies between one project's folders. A type belongs to the folder of its source file, whatever its namespace.</summary>
/// <remarks>The compiler copies a constant's value to where it is used, so a use of a constant alone is not seen.</remarks>
internal sealed partial class FolderGraph
{
    public const string Root = "(root)";

    /// <param name="sourceFolder">The folder that holds the source files.</param>
    /// <param name="assembly">What they were compiled into.</param>
    /// <param name="rootNamespace">The namespace that all their types are in or under.</param>
    public FolderGraph(string sourceFolder, Assembly assembly, string rootNamespace)
    {
        var folderOf = FoldersOfTypes(sourceFolder);
        using var module = ModuleDefinition.ReadModule(assembly.Location);
        var types = module.GetTypes().Where(type => Outermost(type.FullName).StartsWith($"{rootNamespace}.", StringComparison.Ordinal)).ToList();
        if (types.Find(type => !folderOf.ContainsKey(Outermost(type.FullName))) is { } unplaced)
            throw new InvalidOperationException($"No file in {sourceFolder} was found to declare {unplaced.FullName}.");

        var architecture = new ArchLoader().LoadNamespacesWithinAssembly(assembly, rootNamespace).Build();
        Folders = [.. folderOf.Values.Distinct().Order(StringComparer.Ordinal)];
        Dependencies =
        [
            .. architecture.Types.SelectMany(Uses).Concat(types.SelectMany(UsesInBodies))
                .Select(use => (Type: Outermost(use.Type), Used: Outermost(use.Used))).Distinct()
                .Where(use => folderOf.ContainsKey(use.Type) && folderOf.ContainsKey(use.Used) && folderOf[use.Type] != folderOf[use.Used])
                .Select(use => new FolderDependency(folderOf[use.Type], folderOf[use.Used], ShortName(use.Type), ShortName(use.Used)))
                .OrderBy(dependency => dependency.ToString(), StringComparer.Ordinal),
        ];
    }

    public IReadOnlyList<string> Folders { get; }

    public IReadOnlyList<FolderDependency> Dependencies { get; }

    /// <summary>The shortest ring through each folder that is in one, with a type for each edge.</summary>
    public IEnumerable<string> Rings() => Folders.Select(ShortestRing).OfType<FolderDependency[]>()
        .DistinctBy(ring => string.Join(' ', ring.Select(edge => edge.From).Order(StringComparer.Ordinal)))
        .Select(ring => $"Ring: {string.Join(" -> ", ring.Select(edge => edge.From))} -> {ring[0].From}{string.Concat(ring.Select(edge => $"\n  {edge}"))}");

    /// <summary>What breaks the rule that a folder uses only those listed before it.</summary>
    public IEnumerable<string> Violations(string[] order) =>
    [
        .. Folders.Except(order).Select(folder => $"{folder} is not in the list."),
        .. order.Except(Folders).Select(folder => $"{folder} is in the list, but has no types."),
        .. Dependencies.Where(edge => order.Contains(edge.From) && Array.IndexOf(order, edge.To) > Array.IndexOf(order, edge.From))
            .Select(edge => edge.ToString()),
    ];

    // A breadth-first search for the way back to the start.
    private FolderDependency[]? ShortestRing(string start)
    {
        var (paths, reached) = (new Queue<FolderDependency[]>([[]]), new HashSet<string>());
        while (paths.TryDequeue(out var path))
        {
            foreach (var edge in Dependencies.Where(edge => edge.From == (path is [.., var last] ? last.To : start)))
            {
                if (edge.To == start)
                    return [.. path, edge];
                if (reached.Add(edge.To))
                    paths.Enqueue([.. path, edge]);
            }
        }
        return null;
    }

    private static Dictionary<string, string> FoldersOfTypes(string sourceFolder)
    {
        var folderOf = new Dictionary<string, string>();
        foreach (var file in Directory.EnumerateFiles(sourceFolder, "*.cs", SearchOption.AllDirectories))
        {
            var relative = Path.GetRelativePath(sourceFolder, Path.GetDirectoryName(file)!).Replace('\\', '/');
            var (folder, source) = (relative == "." ? Root : relative, File.ReadAllText(file));
            var space = Namespace().Match(source).Groups[1].Value;
            foreach (var declared in TopLevelType().Matches(source).Select(match => match.Groups))
            {
                var parameters = declared["parameters"];
                var name = $"{space}.{declared["name"]}{(parameters.Success ? $"`{parameters.Value.Split(',').Length}" : "")}";
                if (!folderOf.TryAdd(name, folder) && folderOf[name] != folder)
                    throw new InvalidOperationException($"{name} has parts in both {folderOf[name]} and {folder}.");
            }
        }
        return folderOf;
    }

    // ArchUnitNET can give a type parameter the name of another type that has one like it, so those are left out.
    private static IEnumerable<(string Type, string Used)> Uses(IType type) => type.Dependencies
        .SelectMany(dependency => dependency.TargetGenericArguments.SelectMany(TypesIn).Prepend(dependency.Target))
        .Where(used => used is not ArchUnitNET.Domain.GenericParameter)
        .Select(used => (type.FullName, used.FullName));

    private static IEnumerable<IType> TypesIn(GenericArgument argument) => argument.GenericArguments.SelectMany(TypesIn).Prepend(argument.Type);

    // ArchUnitNET leaves out the types that the compiler generates for lambdas, iterators and async methods, and follows
    // only some calls into them. So every body is also read with Mono.Cecil, the library that ArchUnitNET itself reads with.
    private static IEnumerable<(string Type, string Used)> UsesInBodies(TypeDefinition type) => type.Methods
        .Where(method => method.HasBody)
        .SelectMany(method => method.Body.Instructions.Select(instruction => instruction.Operand)
            .Concat(method.Body.Variables.Select(variable => variable.VariableType))
            .Concat(method.Body.ExceptionHandlers.Select(handler => handler.CatchType)))
        .SelectMany(TypesInOperand)
        .Select(used => (type.FullName, used.FullName));

    private static IEnumerable<TypeReference> TypesInOperand(object? operand) => operand switch
    {
        GenericInstanceType generic => generic.GenericArguments.SelectMany(TypesInOperand).Prepend(generic.ElementType),
        TypeSpecification arrayOrReference => TypesInOperand(arrayOrReference.ElementType),
        TypeReference type => [type],
        GenericInstanceMethod generic => generic.GenericArguments.Append(generic.DeclaringType).SelectMany(TypesInOperand),
        MemberReference member => TypesInOperand(member.DeclaringType),
        _ => [],
    };

    // A nested type counts as the type that holds it. ArchUnitNET separates their names with + and Cecil with /.
    private static string Outermost(string fullName) => fullName.Split('+', '/', '<', '[', '&')[0];

    private static string ShortName(string fullName) => fullName[(fullName.LastIndexOf('.') + 1)..];

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    // Namespaces are file-scoped, so a top-level declaration starts in the first column.
    [GeneratedRegex(
        @"^(?:(?:public|internal|static|sealed|abstract|readonly|ref|partial|unsafe) )*(?:record struct|record class|record|class|struct|interface|enum|delegate [^(\n]+?) (?<name>\w+)(?:<(?<parameters>[^>]+)>)?",
        RegexOptions.Multiline)]
    private static partial Regex TopLevelType();
}
