// Stands in for the site's prefix sum. Each invocation of a workgroup gets the sum of its value and all before it.

var<workgroup> scan_sums: array<SCAN_TYPE, SCAN_WORKGROUP_SIZE>;

fn scan_pass(index: u32, value: SCAN_TYPE) -> SCAN_TYPE {
    var sum = value;
    for (var reach = 1u; reach < u32(SCAN_WORKGROUP_SIZE); reach *= 2u) {
        scan_sums[index] = sum;
        workgroupBarrier();

        if index >= reach {
            sum += scan_sums[index - reach];
        }
        workgroupBarrier();
    }
    return sum;
}
