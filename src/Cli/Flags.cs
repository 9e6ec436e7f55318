using System.CommandLine;
using System.Globalization;

namespace NativeSdp.Cli;

/// <summary>
/// An option whose text is converted and checked when it is read, the same way in every locale. All options are strings
/// to the parser, whose generic code is then compiled ahead of time.
/// </summary>
internal abstract class Flag : Option<string>
{
    protected Flag(string name, string valueName, string description)
        : base(name) => (HelpName, Description) = (valueName, description);

    protected UsageException Refusal(ParseResult parsed, string requirement) =>
        new($"{Name} is '{parsed.GetValue(this)}', and must be {requirement}.");
}

/// <summary>The name of a file.</summary>
internal sealed class FileFlag(string name, string description) : Flag(name, "FILE", description)
{
    public string? Read(ParseResult parsed) => parsed.GetValue(this);
}

/// <summary>A finite number that meets a requirement.</summary>
internal sealed class NumberFlag(string name, string description, string requirement, Predicate<double> holds)
    : Flag(name, "X", description)
{
    public double? Read(ParseResult parsed) =>
        parsed.GetValue(this) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) && holds(value) ? value
        : throw Refusal(parsed, requirement);
}

/// <summary>A positive whole number.</summary>
internal sealed class CountFlag(string name, string description, int most = int.MaxValue) : Flag(name, "N", description)
{
    public int? Read(ParseResult parsed) =>
        parsed.GetValue(this) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsInteger(value) && value >= 1 && value <= most ? (int)value
        : throw Refusal(parsed, $"a whole number from 1 to {most}");
}

/// <summary>A member of an enumeration, by its name on the command line. The default is the member 0.</summary>
internal sealed class ChoiceFlag<T>(string name, string description)
    : Flag(name, "NAME", $"{description}: {Choices}.")
    where T : struct, Enum
{
    private static string Choices =>
        string.Join(", ", Array.ConvertAll(Enum.GetNames<T>(), each => Names.Split(each, '-')));

    public T Read(ParseResult parsed) =>
        parsed.GetValue(this) is not { } text ? default
        : Array.Find(Enum.GetNames<T>(), each => Names.Split(each, '-') == text) is { } found ? Enum.Parse<T>(found)
        : throw Refusal(parsed, $"one of {Choices}");
}
