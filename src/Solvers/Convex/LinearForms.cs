namespace NativeSdp;

/// <summary>Inner products ⟨A_k, X⟩ with sparse symmetric matrices, on a whole X.</summary>
internal static class LinearForms
{
    /// <summary>Checks the entries that need no order to check, and copies them.</summary>
    public static MatrixEntry[][] Copy(IReadOnlyList<MatrixEntry[]> forms)
    {
        ArgumentNullException.ThrowIfNull(forms);
        return [.. forms.Select((form, k) => form?.ToArray() ?? throw new ArgumentNullException($"forms[{k}]"))];
    }

    /// <summary>An entry off the diagonal stands for both of its places.</summary>
    public static SparseMatrix Rows(int order, IReadOnlyList<MatrixEntry[]> forms)
    {
        var rows = new SparseMatrixBuilder(forms.Count, order * order, 2 * forms.Sum(form => form.Length));
        foreach (MatrixEntry[] form in forms)
        {
            Guard.Places(order, order, form, nameof(form));
            foreach ((int row, int column, double value) in form)
            {
                rows.Add((row * order) + column, value);
                rows.Add((column * order) + row, row == column ? 0 : value);
            }

            rows.EndRow();
        }

        return rows.Build();
    }
}
