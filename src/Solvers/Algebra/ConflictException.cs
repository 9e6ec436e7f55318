namespace NativeSdp;

/// <summary>Two entries of a list give one place different values.</summary>
internal sealed class ConflictException(int row, int column, int earlier, int later, ReadOnlySpan<double> values)
    : ArgumentException(Guard.Text(
        $"The values at ({row}, {column}) conflict: number {earlier} is {values[earlier]}, "
        + $"and number {later} is {values[later]}."))
{
    public int Earlier { get; } = earlier;

    public int Later { get; } = later;
}
