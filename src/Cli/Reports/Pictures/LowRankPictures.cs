namespace NativeSdp.Cli;

/// <summary>The pictures of gram and complete. Their factors have orthogonal columns, the longest first.</summary>
internal static class LowRankPictures
{
    public static IEnumerable<Figure> Of(GramFactor factor, Labels labels)
    {
        double At(int row, int column) => column < factor.Rank ? factor.Row(row)[column] : 0;
        string caption = factor.Rank > 2
            ? $"The two leading coordinates, of {factor.Rank}."
            : "Any rotation or reflection of them fits as well.";
        yield return new(
            "Recovered points", caption + (factor.Order > Chart.MostDots ? " This is a sample." : ""),
            new Chart("x1", Spacing.Linear, "x2", Spacing.Linear) { KeepsShape = true }
                .Scatter("", Chart.Sample(factor.Order).Select(row => new Dot(At(row, 0), At(row, 1), labels[row])))
                .Draw());
        yield return Spectrum.Of(
            "The completed matrix's eigenvalues that are not zero.", "eigenvalue",
            ("", SquaredLengths(factor, factor.Order)));
    }

    /// <summary>A saved model comes with no problem.</summary>
    public static IEnumerable<Figure> Of(CompletionModel model, CompletionProblem? problem = null)
    {
        yield return Spectrum.Of(
            "The singular values of the low-rank part.", "singular value",
            ("", SquaredLengths(model.Factor, model.Columns)));
        if (problem?.DistinctEntries() is { Length: > 0 } entries)
        {
            Dot[] dots = [.. Chart.Sample(entries.Length).Select(index => entries[index])
                .Select(entry => new Dot(entry.Value, model.Predict(entry.Row, entry.Column)))];
            (double least, double most) = (dots.Min(dot => dot.X), dots.Max(dot => dot.X));
            yield return new(
                "Fit", $"The model on {(dots.Length < entries.Length ? "a sample of " : "")}the entries it was given.",
                new Chart("given", Spacing.Linear, "fitted", Spacing.Linear).Scatter("entries", dots)
                    .Line("exact fit", [new(least, least), new(most, most)]).Draw());
        }
    }

    private static double[] SquaredLengths(GramFactor factor, int rows)
    {
        double[] sums = new double[factor.Rank];
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<double> numbers = factor.Row(row);
            for (int column = 0; column < sums.Length; column++)
            {
                sums[column] += numbers[column] * numbers[column];
            }
        }

        return sums;
    }
}
